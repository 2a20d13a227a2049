using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Orderflow.Inventory.Storage.Migrations
{
    /// <inheritdoc />
    public partial class AddLocations : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<bool>(
                name: "backorder",
                table: "stock",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<long>(
                name: "backordered",
                table: "stock",
                type: "bigint",
                nullable: false,
                defaultValue: 0L);

            migrationBuilder.AddColumn<bool>(
                name: "is_low",
                table: "stock",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<bool>(
                name: "is_unwatched",
                table: "stock",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<string>(
                name: "levels",
                table: "stock",
                type: "json",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "low_stock_at",
                table: "stock",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "weight_grams",
                table: "stock",
                type: "integer",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "returns",
                table: "reservations",
                type: "json",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "tally",
                table: "reservations",
                type: "json",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "weights",
                table: "reservations",
                type: "json",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "location",
                table: "movements",
                type: "text",
                nullable: false,
                defaultValue: "main",
                collation: "C");

            migrationBuilder.CreateTable(
                name: "locations",
                columns: table => new
                {
                    code = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    name = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    address = table.Column<string>(type: "json", nullable: true),
                    priority = table.Column<int>(type: "integer", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_locations", x => x.code);
                });

            migrationBuilder.CreateIndex(
                name: "ix_stock_sku",
                table: "stock",
                column: "sku",
                filter: "is_unwatched OR backordered > 0");

            migrationBuilder.AddCheckConstraint(
                name: "never_oversold_at_a_location",
                table: "stock",
                sql: "NOT jsonb_path_exists(levels::jsonb, '$[*] ? (@.reserved < 0 || @.reserved > @.onHand)')");

            migrationBuilder.CreateIndex(
                name: "ix_reservations_order_id",
                table: "reservations",
                column: "order_id",
                filter: "status = 'Backordered'");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "locations");

            migrationBuilder.DropIndex(
                name: "ix_stock_sku",
                table: "stock");

            migrationBuilder.DropCheckConstraint(
                name: "never_oversold_at_a_location",
                table: "stock");

            migrationBuilder.DropIndex(
                name: "ix_reservations_order_id",
                table: "reservations");

            migrationBuilder.DropColumn(
                name: "backorder",
                table: "stock");

            migrationBuilder.DropColumn(
                name: "backordered",
                table: "stock");

            migrationBuilder.DropColumn(
                name: "is_low",
                table: "stock");

            migrationBuilder.DropColumn(
                name: "is_unwatched",
                table: "stock");

            migrationBuilder.DropColumn(
                name: "levels",
                table: "stock");

            migrationBuilder.DropColumn(
                name: "low_stock_at",
                table: "stock");

            migrationBuilder.DropColumn(
                name: "weight_grams",
                table: "stock");

            migrationBuilder.DropColumn(
                name: "returns",
                table: "reservations");

            migrationBuilder.DropColumn(
                name: "tally",
                table: "reservations");

            migrationBuilder.DropColumn(
                name: "weights",
                table: "reservations");

            migrationBuilder.DropColumn(
                name: "location",
                table: "movements");
        }
    }
}
