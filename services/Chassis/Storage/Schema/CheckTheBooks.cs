using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace Orderflow.Chassis;

[DbContext(typeof(ChassisDb))]
[Migration("0003_CheckTheBooks")]
internal sealed class CheckTheBooks : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder) => migrationBuilder.Sql("""
        CREATE TABLE chassis_discrepancies (
            id text COLLATE "C" PRIMARY KEY,
            kind text COLLATE "C" NOT NULL,
            action text COLLATE "C" NOT NULL,
            order_id uuid,
            says json NOT NULL,
            found_at timestamptz NOT NULL,
            dismissed_at timestamptz);

        CREATE TABLE chassis_provenance (
            id text COLLATE "C" PRIMARY KEY,
            place text COLLATE "C" NOT NULL,
            label text COLLATE "C" NOT NULL,
            current_at timestamptz NOT NULL,
            stage text COLLATE "C" NOT NULL,
            restored_at timestamptz,
            recalled_through uuid NOT NULL,
            lost_until timestamptz);

        -- A loaded dump has new files, a clone a new id, and a promoted standby or a point in time a new timeline.
        CREATE FUNCTION chassis_place() RETURNS text LANGUAGE plpgsql AS $$
        DECLARE
            files text := concat_ws('/', (SELECT oid FROM pg_database WHERE datname = current_database()), pg_relation_filenode('chassis_provenance'));
        BEGIN
            RETURN concat_ws('/', (pg_control_system()).system_identifier, left(pg_walfile_name(pg_current_wal_lsn()), 8), files);
        EXCEPTION WHEN OTHERS THEN
            -- A standby is waited out. Some managed servers never tell of their log.
            IF pg_is_in_recovery() THEN RAISE; END IF;
            RETURN files;
        END $$;

        ALTER TABLE outbox_republishing ADD since timestamptz;
        """);
}
