using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Orderflow.Orders.Storage.Migrations
{
    /// <inheritdoc />
    public partial class AddChangesAndSearch : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "changes",
                table: "orders",
                type: "json",
                nullable: false,
                defaultValue: "[]");

            migrationBuilder.AddColumn<DateTimeOffset>(
                name: "ordered_at",
                table: "orders",
                type: "timestamp with time zone",
                nullable: false,
                defaultValue: new DateTimeOffset(new DateTime(1, 1, 1, 0, 0, 0, 0, DateTimeKind.Unspecified), new TimeSpan(0, 0, 0, 0, 0)));

            migrationBuilder.AddColumn<string>(
                name: "terms",
                table: "orders",
                type: "text",
                nullable: false,
                defaultValue: "",
                collation: "C");

            migrationBuilder.Sql("""
                UPDATE orders SET ordered_at = placed_at, terms = concat_ws(E'\n',
                    reference, content->'customer'->>'name', content->'customer'->>'email', content->'shipTo'->>'name',
                    (SELECT string_agg(DISTINCT line->>'sku', E'\n') FROM json_array_elements(content->'lines') AS line))
                """);

            migrationBuilder.CreateIndex(
                name: "ix_orders_ordered_at",
                table: "orders",
                column: "ordered_at");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropIndex(
                name: "ix_orders_ordered_at",
                table: "orders");

            migrationBuilder.DropColumn(
                name: "changes",
                table: "orders");

            migrationBuilder.DropColumn(
                name: "ordered_at",
                table: "orders");

            migrationBuilder.DropColumn(
                name: "terms",
                table: "orders");
        }
    }
}
