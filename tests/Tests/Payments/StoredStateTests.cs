using System.Text.Json;
using Orderflow.Billing;
using Orderflow.Chassis;
using Orderflow.Tests.Decisions;

namespace Orderflow.Tests.Payments;

/// <summary>The stored values are spelled out here, because they are what the releases have written.</summary>
public sealed class StoredStateTests
{
    [Theory]
    // Versions 1.0 and 1.1 write these.
    [InlineData("Pending", false, null, PaymentState.AwaitingOrder)]
    [InlineData("Pending", true, null, PaymentState.Authorizing)]
    [InlineData("Authorized", true, null, PaymentState.Authorized)]
    [InlineData("Authorized", true, "capture_declined", PaymentState.Authorized)]
    [InlineData("Declined", true, "card_declined", PaymentState.Declined)]
    [InlineData("Voided", false, null, PaymentState.CancelledBeforeOrder)]
    [InlineData("Voided", true, null, PaymentState.Voided)]
    [InlineData("Captured", true, null, PaymentState.Captured)]
    [InlineData("CaptureFailed", true, "authorization_expired", PaymentState.CaptureFailed)]
    [InlineData("Refunded", true, null, PaymentState.Refunded)]
    // Only version 1.0 writes this.
    [InlineData("Declined", true, "already_captured", PaymentState.DeclinedButPaid)]
    // Version 1.1 adds these.
    [InlineData("Pending", true, "processing", PaymentState.Processing)]
    [InlineData("Voided", true, "processing", PaymentState.Voided)]
    [InlineData("Voided", true, "authorization_expired", PaymentState.Voided)]
    [InlineData("CaptureFailed", true, null, PaymentState.CaptureFailed)]
    public void A_payment_that_a_release_has_stored_is_in_the_right_state(
        string status, bool isOpened, string? reason, PaymentState state)
    {
        var payment = new Payment
        {
            OrderId = Facts.Id,
            Amount = 60,
            Currency = "GBP",
            Status = Enum.Parse<PaymentStatus>(status),
            IsOpened = isOpened,
            Reason = reason,
        };

        Assert.Equal(state, payment.State);
    }

    [Theory]
    [InlineData("""{"status":"pending"}""", RefundState.Requested)]
    [InlineData("""{"status":"pending","isAccepted":false}""", RefundState.Requested)]
    [InlineData("""{"status":"pending","isAccepted":true}""", RefundState.Accepted)]
    [InlineData("""{"status":"succeeded"}""", RefundState.Succeeded)]
    [InlineData("""{"status":"succeeded","isAccepted":true}""", RefundState.Succeeded)]
    [InlineData("""{"status":"failed","failureReason":"refund_declined"}""", RefundState.Failed)]
    [InlineData("""{"status":"failed","isAccepted":true,"failureReason":null}""", RefundState.Failed)]
    [InlineData("""{"status":"failed","isAccepted":true,"failureReason":"withdrawn"}""", RefundState.Withdrawn)]
    public void A_stored_refund_is_in_the_right_state_and_the_state_is_not_stored(string json, RefundState state)
    {
        var stored = $$"""
            {"id":"{{Facts.Id}}","amount":"5.00","reason":null,"requestedAt":"2026-01-02T03:04:05Z",
            "idempotencyKey":null,{{json.TrimStart('{')}}
            """;

        var refund = JsonSerializer.Deserialize<Refund>(stored, Json.Options)!;

        Assert.Equal(state, refund.State);
        Assert.DoesNotMatch("(?i)state|isPaidByShop", JsonSerializer.Serialize(refund, Json.Options));
    }

    [Fact]
    public void The_rules_store_the_values_that_a_replica_of_the_last_release_expects()
    {
        static (PaymentStatus, bool, string?) Stored(Payment row) => (row.Status, row.IsOpened, row.Reason);
        var desk = new Desk();

        var awaitingOrder = Payment.Capture(null, Facts.Shipped, desk).State;
        var cancelledFirst = Payment.Void(null, Facts.Cancelled).State;
        var voided = Payment.Open(cancelledFirst, Facts.Placed with { PaymentMethod = "pi_checkout" }).State;
        var authorizing = Payment.Open(null, Facts.Placed).State;
        var processing = authorizing.Handle(new PayingWithoutHold(), desk).State;

        Assert.Equal((PaymentStatus.Pending, false, null), Stored(awaitingOrder));
        Assert.Equal((PaymentStatus.Voided, false, null), Stored(cancelledFirst));
        Assert.Equal((PaymentStatus.Voided, true, null), Stored(voided));
        Assert.Equal((PaymentStatus.Pending, true, null), Stored(authorizing));
        Assert.Equal((PaymentStatus.Pending, true, "processing"), Stored(processing));
    }
}
