using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Orderflow.Notifications.Storage.Migrations
{
    /// <inheritdoc />
    public partial class CorrectEachParcel : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(name: "corrections", table: "correspondence", type: "json", nullable: false, defaultValue: "[]");
            migrationBuilder.Sql("UPDATE correspondence SET corrections = json_build_array(tracking) WHERE tracking IS NOT NULL");
            migrationBuilder.DropColumn(name: "tracking", table: "correspondence");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(name: "tracking", table: "correspondence", type: "json", nullable: true);
            migrationBuilder.Sql("UPDATE correspondence SET tracking = corrections -> -1");
            migrationBuilder.DropColumn(name: "corrections", table: "correspondence");
        }
    }
}
