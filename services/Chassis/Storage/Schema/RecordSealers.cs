using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace Orderflow.Chassis;

[DbContext(typeof(ChassisDb))]
[Migration("0004_RecordSealers")]
internal sealed class RecordSealers : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder) => migrationBuilder.Sql("""
        CREATE TABLE chassis_sealers (
            replica uuid PRIMARY KEY,
            key_id text COLLATE "C" NOT NULL,
            columns text COLLATE "C" NOT NULL,
            seen_at timestamptz NOT NULL,
            has_left boolean NOT NULL);

        -- Whatever is stored already was written with no key.
        INSERT INTO chassis_sealers VALUES (gen_random_uuid(), '0000000000000000', '', now(), true);
        """);
}
