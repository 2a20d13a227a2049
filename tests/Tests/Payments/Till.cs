using Orderflow.Billing;
using Orderflow.Chassis;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Payments;

/// <summary>Billing with its rows in memory, so that a test chooses when each call to the provider is made.</summary>
internal sealed class Till(ProviderCalls calls)
{
    private int _answered;

    public Desk Desk { get; } = new();

    public ProviderCalls Calls { get; set; } = calls;

    /// <summary>Makes each call twice and drops the first answer, as a crash would.</summary>
    public bool RepeatsCalls { get; set; }

    /// <summary>Why calls got no answer.</summary>
    public List<Exception> Outages { get; } = [];

    public Payment this[Guid order] => Desk.Find<Payment>(order)!;

    public static ProviderCalls Using(IPaymentProvider chosen, params IPaymentProvider[] others) =>
        new([chosen, .. others], new() { Provider = chosen.Name });

    public async Task<Guid> PlaceAsync(
        string token = "pm_card_visa", decimal total = 60.00m, string currency = "GBP", Guid? id = null)
    {
        var order = Facts.Placed with
        {
            OrderId = id ?? Guid.NewGuid(),
            PaymentMethod = token,
            Total = total,
            Currency = currency,
            PlacedAt = Clock.Now,
        };
        await RunAsync(Payment.Open(Desk.Find<Payment>(order.OrderId), order));
        return order.OrderId;
    }

    public async Task<Guid> SellAsync()
    {
        var order = await PlaceAsync();
        await ShipAsync(order);
        return order;
    }

    public Task ShipAsync(Guid order) =>
        RunAsync(Payment.Capture(this[order], Facts.Shipped with { OrderId = order }, Desk));

    public Task CancelAsync(Guid order) =>
        RunAsync(Payment.Void(Desk.Find<Payment>(order), Facts.Cancelled with { OrderId = order }));

    public Task RefundAsync(Guid order, decimal? amount) =>
        RunAsync(this[order].Refund(Guid.NewGuid(), amount, null, default));

    /// <summary>Checks the payment, as Billing does after an event from the provider.</summary>
    public Task CheckAsync(Guid order) => RunAsync(this[order].Check());

    /// <summary>Lets time pass, and does what has fallen due for the order.</summary>
    public Task WaitAsync(Guid order, TimeSpan time = default)
    {
        Desk.TimePassed += time;
        return RunAsync(this[order].CheckIfDue(Desk));
    }

    /// <summary>Applies a decision. Then makes the due calls, until all are done or one gets no answer.</summary>
    public async Task RunAsync(Outcome? decision = null)
    {
        Assert.Null(decision?.Refusal);
        Desk.Apply(Bookkeeping.Complete(decision ?? Outcome.Nothing, Desk));
        try
        {
            for (; _answered < Desk.Intended.Count; _answered++)
            {
                if (RepeatsCalls)
                {
                    await CallAsync(Desk.Intended[_answered]);
                }

                var answer = await CallAsync(Desk.Intended[_answered]);
                Desk.Apply(Bookkeeping.Complete(answer(Desk), Desk));
            }
        }
        catch (Exception error) when (error is IOException or HttpRequestException or InvalidOperationException)
        {
            Outages.Add(error);
            TestContext.Current.TestOutputHelper?.WriteLine($"No answer: {error.Message}");
        }
    }

    private Task<Func<IRows, Outcome>> CallAsync(Intent intent) => intent switch
    {
        AuthorizePayment call => Calls.PerformAsync(call, default),
        CapturePayment call => Calls.PerformAsync(call, default),
        VoidPayment call => Calls.PerformAsync(call, default),
        CheckPayment call => Calls.PerformAsync(call, default),
        _ => Calls.PerformAsync((RefundPayment)intent, default),
    };
}
