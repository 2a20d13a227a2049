using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Orderflow.Chassis;

/// <summary>An event that has committed, and that the broker has not confirmed yet.</summary>
internal sealed record OutboxMessage(
    Guid Id, string Type, Guid OrderId, DateTimeOffset CreatedAt, string? TraceParent, byte[] Body)
{
    /// <summary>RabbitMQ takes 16 MiB, and an event grows by a third if it becomes a dead letter.</summary>
    public const int MaxBytes = 11 * 1024 * 1024;
}

/// <summary>An event that the broker has confirmed. It is kept for a while, in case the broker loses it.</summary>
internal sealed record PublishedMessage(
    long Number, Guid Id, string Type, Guid OrderId, string? TraceParent, byte[] Body, DateTimeOffset PublishedAt);

/// <summary>An event that this version cannot publish, because it is too large or of an unknown type.</summary>
internal sealed record SetAsideMessage(Guid Id, Guid OrderId, byte[] Body);

internal sealed class OutboxMessageTable : IEntityTypeConfiguration<OutboxMessage>
{
    public void Configure(EntityTypeBuilder<OutboxMessage> builder) =>
        builder.ToTable("outbox").Property(message => message.Body).EncryptedIfToken();
}

internal sealed class PublishedMessageTable : IEntityTypeConfiguration<PublishedMessage>
{
    public void Configure(EntityTypeBuilder<PublishedMessage> builder)
    {
        builder.ToTable("outbox_published").HasKey(message => message.Number);
        builder.Property(message => message.Body).EncryptedIfToken();
    }
}

internal sealed class SetAsideMessageTable : IEntityTypeConfiguration<SetAsideMessage>
{
    public void Configure(EntityTypeBuilder<SetAsideMessage> builder) =>
        builder.ToTable("outbox_set_aside").Property(message => message.Body).EncryptedIfToken();
}
