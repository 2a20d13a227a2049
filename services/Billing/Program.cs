using Orderflow.Billing;

var builder = WebApplication.CreateBuilder(args);

builder.AddService<BillingDb>("billing")
    .Observe<OrderPlaced, Payment>(Payment.Open)
    .Observe<OrderUnitsShipped, Payment>(Payment.Capture)
    .Observe<OrderShipped, Payment>(Payment.Capture)
    .Observe<OrderCancelled, Payment>(Payment.Void)
    .Observe<OrderUnitsCancelled, Payment>(Payment.Credit)
    .Observe<OrderReturnReceived, Payment>(Payment.Credit)
    .AfterEachDecision(Bookkeeping.Complete)
    .PerformProviderCalls()
    .RebuildAfterRestore()
    .Erase<Payment>();

builder.AddPaymentProviders();
builder.Services.AddHostedService<DueChecks>();

var app = builder.Build();
app.MapPayments();
app.MapRefunds();
app.MapLedgerExport();
app.MapSandbox();
app.MapStripeWebhooks();
await app.RunServiceAsync();
