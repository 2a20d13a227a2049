using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Migrations;
using Microsoft.EntityFrameworkCore.Migrations.Internal;
using Microsoft.EntityFrameworkCore.Migrations.Operations;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.EntityFrameworkCore.Update.Internal;

namespace Orderflow.Chassis;

#pragma warning disable EF1001 // EF Core has no public way to leave a table of an old snapshot alone.

/// <summary>
/// A model snapshot that was made with version 1.0 lists Chassis's tables, and the service's model does not. Without
/// this class, EF Core would refuse to start that service, and its next migration would drop the outbox.
/// </summary>
internal sealed class ServiceModelDiffer(
    IRelationalTypeMappingSource types,
    IMigrationsAnnotationProvider migrations,
    IRelationalAnnotationProvider annotations,
    IRowIdentityMapFactory rows,
    CommandBatchPreparerDependencies commands) : MigrationsModelDiffer(types, migrations, annotations, rows, commands)
{
    private static readonly string[] ChassisRows =
    [
        "Orderflow.Chassis.OutboxMessage",
        "Orderflow.Chassis.StoredIntent",
        "Orderflow.Chassis.IdempotencyRecord",
        "Orderflow.Chassis.ObserverState",
    ];

    protected override IEnumerable<MigrationOperation> Remove(ITable source, DiffContext diffContext) =>
        IsChassis(source) ? [] : base.Remove(source, diffContext);

    // A migration's Down method is made from this.
    protected override IEnumerable<MigrationOperation> Add(ITable target, DiffContext diffContext) =>
        IsChassis(target) ? [] : base.Add(target, diffContext);

    private static bool IsChassis(ITable table) =>
        table.EntityTypeMappings.Any(mapping => ChassisRows.Contains(mapping.TypeBase.Name));
}
