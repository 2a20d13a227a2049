using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Orderflow.Shipping.Storage.Migrations
{
    /// <inheritdoc />
    public partial class AddLabels : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.CreateTable(
                name: "labels",
                columns: table => new
                {
                    id = table.Column<Guid>(type: "uuid", nullable: false),
                    order_id = table.Column<Guid>(type: "uuid", nullable: false),
                    parcel = table.Column<int>(type: "integer", nullable: false),
                    asked_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    status = table.Column<string>(type: "text", nullable: false),
                    offer_id = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    rate = table.Column<string>(type: "json", nullable: true),
                    tracking_number = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    label_url = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    error = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    check_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    is_listed = table.Column<bool>(type: "boolean", nullable: false),
                    is_restored = table.Column<bool>(type: "boolean", nullable: false),
                    tracker_id = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    tracking_status = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    tracking_url = table.Column<string>(type: "text", nullable: true, collation: "C")
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_labels", x => x.id);
                });

            migrationBuilder.CreateIndex(
                name: "ix_labels_check_at",
                table: "labels",
                column: "check_at",
                filter: "check_at IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "ix_labels_is_listed",
                table: "labels",
                column: "is_listed",
                filter: "is_listed");

            migrationBuilder.CreateIndex(
                name: "ix_labels_offer_id",
                table: "labels",
                column: "offer_id");

            migrationBuilder.CreateIndex(
                name: "ix_labels_order_id",
                table: "labels",
                column: "order_id");

            migrationBuilder.CreateIndex(
                name: "ix_labels_tracker_id",
                table: "labels",
                column: "tracker_id");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "labels");
        }
    }
}
