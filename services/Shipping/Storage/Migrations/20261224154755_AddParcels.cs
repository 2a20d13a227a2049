using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Orderflow.Shipping.Storage.Migrations
{
    /// <inheritdoc />
    public partial class AddParcels : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.RenameColumn(
                name: "parcel",
                table: "shipments",
                newName: "consignment");

            migrationBuilder.AddColumn<bool>(
                name: "is_stopped",
                table: "shipments",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<string>(
                name: "allocation",
                table: "shipments",
                type: "json",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "cancellations",
                table: "shipments",
                type: "json",
                nullable: false,
                defaultValue: "[]");

            migrationBuilder.AddColumn<string>(
                name: "parcels",
                table: "shipments",
                type: "json",
                nullable: false,
                defaultValue: "[]");

            // A shipment that has been handed over becomes one parcel with all its lines.
            migrationBuilder.Sql("""
                UPDATE shipments SET parcels = json_build_array(json_build_object(
                    'number', 1,
                    'status', CASE status WHEN 'Ready' THEN 'booking' ELSE lower(status) END,
                    'lines', (
                        SELECT coalesce(json_agg(json_build_object('line', place - 1, 'sku', line->'sku', 'quantity', line->'quantity', 'location', 'main') ORDER BY place), '[]')
                        FROM json_array_elements(consignment->'lines') WITH ORDINALITY AS lines(line, place)),
                    'carrier', carrier,
                    'trackingNumber', tracking_number,
                    'isWhole', status <> 'Ready'))
                WHERE (is_handed_over OR status IN ('Dispatched', 'Delivered')) AND consignment->>'delivery' IS DISTINCT FROM 'none'
                """);

            migrationBuilder.DropColumn(
                name: "carrier",
                table: "shipments");

            migrationBuilder.DropColumn(
                name: "tracking_number",
                table: "shipments");

            migrationBuilder.DropColumn(
                name: "is_handed_over",
                table: "shipments");

            migrationBuilder.CreateTable(
                name: "locations",
                columns: table => new
                {
                    code = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    name = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    address = table.Column<string>(type: "json", nullable: true),
                    changed_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_locations", x => x.code);
                });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder) =>
            throw new NotSupportedException("A shipment with several parcels has no older form. Restore a backup.");
    }
}
