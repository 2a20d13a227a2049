namespace Orderflow.Notifications;

/// <summary>
/// Combines what Shipping, Orders and Billing have published about an order into a <see cref="Statement"/>. Their
/// events arrive in any order, so one service's data can be newer than another's. The mails are a source too: they hold
/// the parcels, and a row from before version 1.2 has nothing else.
/// </summary>
public sealed class StatementBuilder(OrderPlaced order, IReadOnlyList<Mail> mails, Standing standing)
{
    /// <summary>
    /// A number that grows with each credit and each cancelled unit. It identifies a wait: when the services' data
    /// disagrees again, the number is higher, and a new wait begins.
    /// </summary>
    public long Progress => Credits.Count + Cancelled.Total();

    /// <summary>Whether a mail needs events that have not arrived yet.</summary>
    public bool AwaitsEvents => !IsOrderCancelled && (IsBalanceBehind || AwaitsUnitEvents);

    // For an order from before the upgrade, the earlier events about units never arrive.
    private bool AwaitsUnitEvents => !order.IsFromBeforeUpgrade() && (HasUnvaluedUnits || HasUnknownUnits);

    private Balance? Balance => standing.Balance;

    private bool IsOrderCancelled => mails.Any(mail => mail.Kind == MailKind.Cancelled);

    private IEnumerable<Portion> Portions => mails.Select(mail => mail.Portion).OfType<Portion>();

    /// <summary>
    /// Set if all the units that were not cancelled shipped together. It then has every cancelled unit and their value.
    /// </summary>
    private Portion? OnlyParcel => Portions.FirstOrDefault(portion => portion.Parcel is null);

    /// <summary>The cancelled units, from whichever source knows the most.</summary>
    private IReadOnlyList<Units> Cancelled =>
        Portions.Select(portion => portion.Cancelled).Append(standing.Cancelled).MaxBy(UnitCounts.Total)!;

    /// <summary>The amounts of the credits, from Billing or from Orders, whichever knows more.</summary>
    private IReadOnlyList<decimal> Credits => Balance?.Credits.Count > standing.Credits.Count
        ? [.. Balance.Credits.Select(credit => credit.Amount)]
        : standing.Credits;

    private IEnumerable<UnitChange> CreditedChanges => standing.Cancellations.Concat(standing.RefundedReturns);

    /// <summary>Orders has published a credit that Billing's balance does not include yet.</summary>
    private bool IsBalanceBehind => standing.Credits.Count > (Balance?.Credits.Count ?? 0);

    /// <summary>A parcel's event lists cancelled units, and Orders has not yet published what they are worth.</summary>
    private bool HasUnvaluedUnits => OnlyParcel is null && Cancelled.Total() > standing.Cancelled.Total();

    /// <summary>The order has a credit, but the event that lists the credit's units has not arrived.</summary>
    private bool HasUnknownUnits
    {
        get
        {
            var creditsWithUnits = CreditedChanges.Where(HasValue).Select(change => change.Credit).ToHashSet();
            var creditOfOnlyParcel = OnlyParcel?.Credit ?? 0;
            var runningTotal = 0m;
            foreach (var (index, amount) in Credits.Index())
            {
                runningTotal += amount;
                if (runningTotal > creditOfOnlyParcel && !creditsWithUnits.Contains(index + 1))
                {
                    return true;
                }
            }

            return false;
        }
    }

    private long Shipped => Portions.Select(portion => portion.Shipped).Append(standing.Shipped).Max();

    // Billing also counts money that was collected elsewhere as charged. For an order from before the upgrade,
    // Notifications does not know how it was paid.
    private bool IsChargedByUs => order.PaymentMethod != OrderPlaced.ExternalPayment && !order.IsFromBeforeUpgrade();

    public Statement StatementFor(Mail mail)
    {
        var hasShippedTogether = mails.Any(
            other => other is { Kind: MailKind.Shipped, Portion: null or { Parcel: null } });
        var isBalanceCurrent = IsOrderCancelled ? Balance?.Credited == order.Total : !IsBalanceBehind;
        var payout = IsOrderCancelled ? null : PayoutFor(mail);
        var isPayoutRefunded = payout?.Status is PayoutStatuses.Pending or PayoutStatuses.Succeeded;

        // The first parcel starts the capture. Until the capture ends, Billing cannot say if it leaves a credit out.
        var mayBeCapturing = Shipped > 0 && Balance?.Charged == 0;
        return new()
        {
            IsOrderCancelled = IsOrderCancelled,
            HasOpenGoods = !IsOrderCancelled && !hasShippedTogether && order.UnitsToShip(Cancelled) > Shipped,
            HasUnknownUnits = !IsOrderCancelled && HasUnknownUnits,
            Cancelled = Cancelled,
            Returned = standing.RefundedReturns.SelectMany(change => change.Lines).ByLine(),
            ReturnedWithNoRefund = standing.UnrefundedReturns.SelectMany(change => change.Lines).ByLine(),
            Credited = Credited(),
            IsCreditNotCharged = IsCreditNotCharged(),
            Charged = IsChargedByUs ? Balance?.Charged : null,
            Refunded = Balance?.Refunded,
            ToRefund = isBalanceCurrent ? Balance?.ToRefund : null,
            RefundForUnits = isPayoutRefunded ? payout!.Refund : null,
            AreUnitsNotCharged = payout?.Status == PayoutStatuses.NotCharged && IsChargedByUs && !mayBeCapturing,
        };
    }

    /// <summary>What the cancelled and returned units are worth, or null if that is not certain.</summary>
    private decimal? Credited()
    {
        // For an order from before the upgrade, only the balance includes the earlier credits.
        var isBalanceTheOnlySource = Balance is not null && order.IsFromBeforeUpgrade();
        if (HasUnvaluedUnits && !isBalanceTheOnlySource)
        {
            return null;
        }

        if (Balance is not null)
        {
            return IsBalanceBehind ? standing.Credits.Sum() : Balance.Credited;
        }

        // A refund with no balance is from before the upgrade. It may be for a return that Notifications never saw.
        if (mails.Any(mail => mail.Kind == MailKind.Refunded))
        {
            return null;
        }

        return Math.Max(standing.Credits.Sum(), OnlyParcel?.Credit ?? 0);
    }

    private bool IsCreditNotCharged()
    {
        if (order.PaymentMethod == OrderPlaced.ExternalPayment)
        {
            return false;
        }

        return Balance is { Charged: > 0 }
            ? Balance.Charged == order.Total - Credited()
            : Portions.All(portion => portion.Parcel is null);
    }

    private CreditPayout? PayoutFor(Mail mail)
    {
        if (mail.Cancellation is not { Credit: > 0 } change || !HasValue(change))
        {
            return null;
        }

        var isCreditOfEarlierStep = CreditedChanges.Any(
            other => other.Version < change.Version && other.Credit == change.Credit);
        return isCreditOfEarlierStep ? null : Balance?.Credits.ElementAtOrDefault(change.Credit - 1);
    }

    /// <summary>Free units bring no credit, so the last credit in their event belongs to an earlier step.</summary>
    private bool HasValue(UnitChange change) => change.Lines.Any(units => order.Lines[units.Line].PaidAmount != 0);
}
