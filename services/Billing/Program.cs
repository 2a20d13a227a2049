using Orderflow.Billing;

var builder = WebApplication.CreateBuilder(args);

builder.AddService<BillingDb>("billing")
    .Observe<OrderPlaced, Payment>(Payment.Open)
    .Observe<OrderShipped, Payment>(Payment.Capture)
    .Observe<OrderCancelled, Payment>(Payment.Void)
    .Perform<AuthorizePayment, ProviderCalls>()
    .Perform<CapturePayment, ProviderCalls>()
    .Perform<VoidPayment, ProviderCalls>()
    .Perform<RefundPayment, ProviderCalls>();

builder.AddPaymentProviders();

var app = builder.Build();
app.MapPayments();
app.MapSandbox();
await app.RunServiceAsync();
