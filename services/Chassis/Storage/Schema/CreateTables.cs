using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace Orderflow.Chassis;

/// <summary>
/// The first migration of a service written against version 1.0 creates these same tables. So Chassis migrates after the
/// service, and takes over what it finds.
/// </summary>
[DbContext(typeof(ChassisDb))]
[Migration("0001_CreateTables")]
internal sealed class CreateTables : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder) => migrationBuilder.Sql("""
        CREATE TABLE IF NOT EXISTS outbox (
            id uuid CONSTRAINT pk_outbox PRIMARY KEY,
            type text COLLATE "C" NOT NULL,
            order_id uuid NOT NULL,
            created_at timestamptz NOT NULL,
            trace_parent text COLLATE "C",
            body bytea NOT NULL);

        CREATE TABLE IF NOT EXISTS intents (
            id uuid CONSTRAINT pk_intents PRIMARY KEY,
            kind text COLLATE "C" NOT NULL,
            order_id uuid NOT NULL,
            data text COLLATE "C" NOT NULL,
            cause text COLLATE "C" NOT NULL,
            created_at timestamptz NOT NULL,
            due_at timestamptz NOT NULL,
            attempts integer NOT NULL,
            last_error text COLLATE "C");
        CREATE INDEX IF NOT EXISTS ix_intents_kind_due_at ON intents (kind, due_at);

        CREATE TABLE IF NOT EXISTS idempotency_keys (
            id text COLLATE "C" CONSTRAINT pk_idempotency_keys PRIMARY KEY,
            fingerprint text COLLATE "C" NOT NULL,
            created_id uuid NOT NULL);

        CREATE TABLE IF NOT EXISTS observer_state (
            id text COLLATE "C" CONSTRAINT pk_observer_state PRIMARY KEY,
            version bigint NOT NULL,
            paused boolean NOT NULL,
            log_level text COLLATE "C",
            has_asked_for_history boolean NOT NULL);
        """);
}
