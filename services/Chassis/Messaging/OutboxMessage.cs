namespace Orderflow.Chassis;

/// <summary>An event that has committed and that the broker has not confirmed yet.</summary>
internal sealed record OutboxMessage(Guid Id, string Type, Guid OrderId, DateTimeOffset CreatedAt, string? TraceParent, byte[] Body)
{
    public static OutboxMessage From(Envelope envelope) =>
        new(envelope.Id, envelope.Type, envelope.OrderId, envelope.Time, envelope.TraceParent, envelope.ToBytes());
}
