using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace Orderflow.Chassis;

[DbContext(typeof(ChassisDb))]
[Migration("0002_KeepPublished")]
internal sealed class KeepPublished : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder) => migrationBuilder.Sql("""
        CREATE TABLE outbox_published (
            number bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
            id uuid NOT NULL,
            type text COLLATE "C" NOT NULL,
            trace_parent text COLLATE "C",
            body bytea NOT NULL,
            published_at timestamptz NOT NULL DEFAULT now());

        CREATE TABLE outbox_republishing (id text COLLATE "C" PRIMARY KEY, asked_at timestamptz NOT NULL, before bigint NOT NULL);

        CREATE TABLE outbox_set_aside (LIKE outbox INCLUDING INDEXES);

        ALTER TABLE observer_state ADD has_marked_broker boolean NOT NULL DEFAULT false;
        """);
}
