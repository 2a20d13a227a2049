using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Orderflow.Notifications.Storage.Migrations
{
    /// <inheritdoc />
    public partial class AddTrackingCorrection : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "tracking",
                table: "correspondence",
                type: "json",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "tracking",
                table: "correspondence");
        }
    }
}
