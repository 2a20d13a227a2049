using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace Orderflow.Chassis;

[DbContext(typeof(ChassisDb))]
[Migration("0006_ParkCalls")]
internal sealed class ParkCalls : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder) => migrationBuilder.Sql("""
        ALTER TABLE intents ADD parked_by text COLLATE "C";
        CREATE INDEX ix_intents_parked ON intents (id) WHERE parked_by IS NOT NULL;
        """);
}
