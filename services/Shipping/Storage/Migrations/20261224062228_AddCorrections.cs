using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Orderflow.Shipping.Storage.Migrations
{
    /// <inheritdoc />
    public partial class AddCorrections : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<int>(
                name: "answered_revision",
                table: "shipments",
                type: "integer",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.AddColumn<string>(
                name: "early_label",
                table: "shipments",
                type: "json",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "revision",
                table: "shipments",
                type: "integer",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.AddColumn<int>(
                name: "tracking_corrections",
                table: "shipments",
                type: "integer",
                nullable: false,
                defaultValue: 0);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "answered_revision",
                table: "shipments");

            migrationBuilder.DropColumn(
                name: "early_label",
                table: "shipments");

            migrationBuilder.DropColumn(
                name: "revision",
                table: "shipments");

            migrationBuilder.DropColumn(
                name: "tracking_corrections",
                table: "shipments");
        }
    }
}
