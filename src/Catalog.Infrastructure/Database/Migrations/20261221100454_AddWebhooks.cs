using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Catalog.Infrastructure.Database.Migrations
{
    /// <inheritdoc />
    public partial class AddWebhooks : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.CreateTable(
                name: "webhooks",
                columns: table => new
                {
                    search_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    url = table.Column<string>(type: "text", nullable: false),
                    secret = table.Column<byte[]>(type: "bytea", nullable: false),
                    catalog_url = table.Column<string>(type: "text", nullable: false),
                    claim = table.Column<Guid>(type: "uuid", nullable: false),
                    cursor = table.Column<string>(type: "text", nullable: true),
                    is_starting = table.Column<bool>(type: "boolean", nullable: false),
                    message_id = table.Column<string>(type: "text", nullable: true),
                    message = table.Column<string>(type: "text", nullable: true),
                    next_try_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    last_delivery_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    failures = table.Column<int>(type: "integer", nullable: false),
                    last_error = table.Column<string>(type: "text", nullable: true),
                    last_error_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_webhooks", x => x.search_id);
                    table.ForeignKey(
                        name: "fk_webhooks_saved_searches_search_id",
                        column: x => x.search_id,
                        principalTable: "saved_searches",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "webhook_matches",
                columns: table => new
                {
                    search_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    scene_key = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_webhook_matches", x => new { x.search_id, x.scene_key });
                    table.ForeignKey(
                        name: "fk_webhook_matches_webhooks_search_id",
                        column: x => x.search_id,
                        principalTable: "webhooks",
                        principalColumn: "search_id",
                        onDelete: ReferentialAction.Cascade);
                });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "webhook_matches");

            migrationBuilder.DropTable(
                name: "webhooks");
        }
    }
}
