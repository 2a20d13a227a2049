using Orderflow.Cli.Api;

namespace Orderflow.Cli.Audit;

/// <summary>Accounts for each unit of one order: in a parcel or cancelled, in a return, and in a credit.</summary>
internal static class UnitAudit
{
    public static IEnumerable<Finding> Check(AcceptedOrder sent, OrderRecords records) =>
    [
        .. CheckCounts(records.Order).Select(problem => new Finding(Rule.Orders, sent.Name, problem)),
        .. CheckParcels(records).Select(problem => new Finding(Rule.Parcels, sent.Name, problem)),
        .. CheckReturns(records).Select(problem => new Finding(Rule.Returns, sent.Name, problem)),
        .. CheckCredit(sent, records).Select(problem => new Finding(Rule.Payments, sent.Name, problem)),
    ];

    private static IEnumerable<string> CheckCounts(Order order)
    {
        foreach (var (index, line) in order.Lines.Index())
        {
            var shipped = order.ShippedOf(line);
            var cancelled = order.CancelledOf(line);
            var open = order.OpenOf(line);
            var isNegative = shipped < 0 || cancelled < 0 || open < 0;
            var contradictsStatus = (order.HasEnded() && open > 0) || (order.Status == "cancelled" && shipped > 0);
            if (isNegative || contradictsStatus)
            {
                yield return $"is {order.Status} with {shipped} shipped and {cancelled} cancelled "
                    + $"of the {line.Quantity} in line {index}";
            }
        }
    }

    private static IEnumerable<string> CheckParcels(OrderRecords records)
    {
        var order = records.Order;
        var mustHaveParcels = order.HasShipped() && order.Delivery != "none";
        if (!mustHaveParcels || records.Shipments is not [{ Lines: { } lines, Parcels: { } parcels }])
        {
            yield break;
        }

        var packedByLine = parcels
            .SelectMany(parcel => parcel.Lines)
            .ToLookup(units => units.Line, units => units.Quantity);
        var cancelledByLine = lines.ToLookup(line => line.Line, line => line.Cancelled);
        foreach (var (index, line) in order.Lines.Index())
        {
            var inOrders = (Shipped: order.ShippedOf(line), Cancelled: order.CancelledOf(line));
            var inShipping = (Shipped: packedByLine[index].Sum(), Cancelled: cancelledByLine[index].Sum());
            if (line.IsShipped() && inOrders != inShipping)
            {
                yield return $"has {inOrders.Shipped} shipped and {inOrders.Cancelled} cancelled in line {index}, "
                    + $"but Shipping has {inShipping.Shipped} in parcels and {inShipping.Cancelled} cancelled";
            }
        }
    }

    private static IEnumerable<string> CheckReturns(OrderRecords records)
    {
        var order = records.Order;
        foreach (var (index, line) in order.Lines.Index())
        {
            var claimed = records.UnitsInReturns(index, each => each.Status != "cancelled");
            if (claimed > Math.Max(0, order.ShippedOf(line)))
            {
                yield return $"has {claimed} of line {index} in returns, but shipped {order.ShippedOf(line)}";
            }

            var received = records.UnitsInReturns(index, each => each.Status == "received");
            if (received != (line.Returned ?? 0))
            {
                yield return $"has {line.Returned ?? 0} returned in line {index}, but its returns brought {received}";
            }
        }

        var promised = records.Returns.Sum(each => each.CreditAmount ?? 0);
        var isAllCreditFromReturns = records.Returns is not [] && !records.HasCancelledUnits;
        if (promised > order.CreditedAmount || (isAllCreditFromReturns && promised < order.CreditedAmount))
        {
            yield return $"has returns that refund {promised}, but is credited {order.CreditedAmount}";
        }
    }

    private static IEnumerable<string> CheckCredit(AcceptedOrder sent, OrderRecords records)
    {
        var order = records.Order;
        if (!order.HasShipped())
        {
            yield break;
        }

        int CreditedUnits(Line line, int index) =>
            order.CancelledOf(line) + records.UnitsInReturns(index, each => each.RefundAmount is not null);

        // The shipping is credited too if the order has goods and none of them has shipped.
        var goods = order.Lines.Where(line => sent.Delivery != "none" && line.IsShipped()).ToList();
        var withShipping = goods is not [] && goods.TrueForAll(line => order.ShippedOf(line) == 0);
        var (least, most) = ExpectedCredit.Of(sent, [.. order.Lines.Select(CreditedUnits)], withShipping);
        if (order.CreditedAmount < least || order.CreditedAmount > most)
        {
            var worth = least == most ? $"{least}" : $"{least} to {most}";
            yield return $"is credited {order.CreditedAmount}, but its cancelled and refunded units are worth {worth}";
        }
    }
}
