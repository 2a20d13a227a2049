using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Orderflow.Billing.Storage.Migrations
{
    /// <inheritdoc />
    public partial class AddCredits : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "credits",
                table: "payments",
                type: "json",
                nullable: false,
                defaultValue: "[]");

            migrationBuilder.AddColumn<decimal>(
                name: "received",
                schema: "sandbox",
                table: "charges",
                type: "numeric",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "credits",
                table: "payments");

            migrationBuilder.DropColumn(
                name: "received",
                schema: "sandbox",
                table: "charges");
        }
    }
}
