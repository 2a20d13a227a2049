using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Orderflow.Orders.Storage.Migrations
{
    /// <inheritdoc />
    public partial class EraseInBatches : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string[]>(
                name: "erased_current_emails",
                table: "erasures",
                type: "text[]",
                nullable: true);

            migrationBuilder.AddColumn<string[]>(
                name: "erased_emails",
                table: "erasures",
                type: "text[]",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "erased_current_emails",
                table: "erasures");

            migrationBuilder.DropColumn(
                name: "erased_emails",
                table: "erasures");
        }
    }
}
