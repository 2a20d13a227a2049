using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Orderflow.Storefronts.Storage.Migrations
{
    /// <inheritdoc />
    public partial class Initial : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.CreateTable(
                name: "storefronts",
                columns: table => new
                {
                    id = table.Column<Guid>(type: "uuid", nullable: false),
                    kind = table.Column<string>(type: "text", nullable: false),
                    name = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    url = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    webhook_secret = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    credentials = table.Column<string>(type: "json", nullable: true),
                    connected_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    write_stock = table.Column<bool>(type: "boolean", nullable: false),
                    stock_location = table.Column<string>(type: "text", nullable: true, collation: "C")
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_storefronts", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "sales",
                columns: table => new
                {
                    id = table.Column<Guid>(type: "uuid", nullable: false),
                    obstacle = table.Column<string>(type: "json", nullable: true),
                    is_forced = table.Column<bool>(type: "boolean", nullable: false),
                    details_taken = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    order_ids = table.Column<Guid[]>(type: "uuid[]", nullable: false),
                    telling_error = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    skus = table.Column<string[]>(type: "text[]", nullable: false),
                    covered = table.Column<string>(type: "json", nullable: false),
                    unplaced = table.Column<string>(type: "json", nullable: true),
                    released_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    storefront_id = table.Column<Guid>(type: "uuid", nullable: false),
                    order = table.Column<string>(type: "json", nullable: false),
                    status = table.Column<string>(type: "text", nullable: false),
                    heard_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    is_settled = table.Column<bool>(type: "boolean", nullable: false),
                    following = table.Column<string>(type: "json", nullable: false),
                    telling = table.Column<string>(type: "json", nullable: false),
                    retry_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_sales", x => x.id);
                    table.ForeignKey(
                        name: "fk_sales_storefronts_storefront_id",
                        column: x => x.storefront_id,
                        principalTable: "storefronts",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "statuses",
                columns: table => new
                {
                    id = table.Column<Guid>(type: "uuid", nullable: false),
                    polled_until = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    last_webhook_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    last_sync_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    stock_behind = table.Column<int>(type: "integer", nullable: false),
                    error = table.Column<string>(type: "text", nullable: true, collation: "C")
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_statuses", x => x.id);
                    table.ForeignKey(
                        name: "fk_statuses_storefronts_id",
                        column: x => x.id,
                        principalTable: "storefronts",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "links",
                columns: table => new
                {
                    id = table.Column<Guid>(type: "uuid", nullable: false),
                    sale_id = table.Column<Guid>(type: "uuid", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_links", x => x.id);
                    table.ForeignKey(
                        name: "fk_links_sales_sale_id",
                        column: x => x.sale_id,
                        principalTable: "sales",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateIndex(
                name: "ix_links_sale_id",
                table: "links",
                column: "sale_id");

            migrationBuilder.CreateIndex(
                name: "ix_sales_heard_at",
                table: "sales",
                column: "heard_at");

            migrationBuilder.CreateIndex(
                name: "ix_sales_id",
                table: "sales",
                column: "id",
                filter: "unplaced IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "ix_sales_retry_at",
                table: "sales",
                column: "retry_at",
                filter: "retry_at IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "ix_sales_storefront_id_status_heard_at",
                table: "sales",
                columns: new[] { "storefront_id", "status", "heard_at" });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "links");

            migrationBuilder.DropTable(
                name: "statuses");

            migrationBuilder.DropTable(
                name: "sales");

            migrationBuilder.DropTable(
                name: "storefronts");
        }
    }
}
