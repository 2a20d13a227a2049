using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Orderflow.Orders.Storage.Migrations
{
    /// <inheritdoc />
    public partial class AddPartsAndReturns : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "allocation",
                table: "orders",
                type: "json",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "cancellations",
                table: "orders",
                type: "json",
                nullable: false,
                defaultValue: "[]");

            migrationBuilder.AddColumn<string>(
                name: "credits",
                table: "orders",
                type: "json",
                nullable: false,
                defaultValue: "[]");

            migrationBuilder.AddColumn<string>(
                name: "returned",
                table: "orders",
                type: "json",
                nullable: false,
                defaultValue: "[]");

            migrationBuilder.AddColumn<string>(
                name: "tally",
                table: "orders",
                type: "json",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "locations",
                columns: table => new
                {
                    code = table.Column<string>(type: "text", nullable: false, collation: "C")
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_locations", x => x.code);
                });

            migrationBuilder.CreateTable(
                name: "returns",
                columns: table => new
                {
                    id = table.Column<Guid>(type: "uuid", nullable: false),
                    order_id = table.Column<Guid>(type: "uuid", nullable: false),
                    reference = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    lines = table.Column<string>(type: "json", nullable: false),
                    reason = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    requested_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    currency = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    status = table.Column<string>(type: "text", nullable: false),
                    received_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    restocked_at = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    refund = table.Column<decimal>(type: "numeric", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_returns", x => x.id);
                });

            migrationBuilder.CreateIndex(
                name: "ix_returns_order_id",
                table: "returns",
                column: "order_id");

            migrationBuilder.CreateIndex(
                name: "ix_returns_reference",
                table: "returns",
                column: "reference");

            migrationBuilder.CreateIndex(
                name: "ix_returns_requested_at_id",
                table: "returns",
                columns: new[] { "requested_at", "id" });

            migrationBuilder.CreateIndex(
                name: "ix_returns_status_requested_at_id",
                table: "returns",
                columns: new[] { "status", "requested_at", "id" });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "locations");

            migrationBuilder.DropTable(
                name: "returns");

            migrationBuilder.DropColumn(
                name: "allocation",
                table: "orders");

            migrationBuilder.DropColumn(
                name: "cancellations",
                table: "orders");

            migrationBuilder.DropColumn(
                name: "credits",
                table: "orders");

            migrationBuilder.DropColumn(
                name: "returned",
                table: "orders");

            migrationBuilder.DropColumn(
                name: "tally",
                table: "orders");
        }
    }
}
