using System.Net;

namespace Orderflow.Storefronts;

/// <summary>The part of <see cref="OrderSync"/> that carries out a <see cref="RefundPlan"/>.</summary>
internal sealed class RefundSync(OrderflowApi api)
{
    private const int MaxSteps = 8;

    /// <summary>Returns false if the sync must be retried soon.</summary>
    public async Task<bool> SyncAsync(ShopOrder order, List<OurOrder> ours, CancellationToken cancellation)
    {
        for (var steps = 0; steps < MaxSteps; steps++)
        {
            switch (new RefundPlan(order, ours).Next())
            {
                // Staff may have confirmed or withdrawn the refund first. So these two cases ignore the response,
                // and the next step reads the result.
                case RefundStep.Confirm(var orderId, var refundId):
                    await PostAsync($"payments/{orderId}/refunds/{refundId}/confirm", cancellation);
                    break;

                case RefundStep.Withdraw(var orderId, var refundId):
                    await PostAsync($"payments/{orderId}/refunds/{refundId}/withdraw", cancellation);
                    break;

                case RefundStep.Record(var payment, var amount):
                    if (!await TryRecordAsync(payment, amount, cancellation))
                    {
                        // A retry would not help. If another refund got in the way, its event starts a new sync.
                        return true;
                    }

                    break;

                case var step:
                    return step is RefundStep.Done;
            }

            ours = await AddPaymentsAsync(order, ours, cancellation);
        }

        return false;
    }

    /// <summary>Returns the orders with their current payments, if the refund plan needs those.</summary>
    public async Task<List<OurOrder>> AddPaymentsAsync(
        ShopOrder order, List<OurOrder> ours, CancellationToken cancellation)
    {
        if (!new RefundPlan(order, ours).NeedsPayments)
        {
            return ours;
        }

        async Task<OurOrder> WithPaymentAsync(OurOrder each) =>
            each with { Payment = await api.FindPaymentAsync(each.Id, cancellation) };

        return [.. await Task.WhenAll(ours.Select(WithPaymentAsync))];
    }

    private Task<ApiResponse> PostAsync(string path, CancellationToken cancellation) =>
        api.SendAsync(HttpMethod.Post, path, body: null, cancellation);

    private async Task<bool> TryRecordAsync(OurPayment payment, decimal amount, CancellationToken cancellation)
    {
        var key = FormattableString.Invariant($"storefront {payment.OrderId} from {payment.Kept} by {amount}");
        var refund = new { amount, reason = OurOrder.ChangedInShop };
        var path = $"payments/{payment.OrderId}/refunds";
        var response = await api.SendAsync(HttpMethod.Post, path, refund, cancellation, key);
        return response.Status == HttpStatusCode.Created;
    }
}
