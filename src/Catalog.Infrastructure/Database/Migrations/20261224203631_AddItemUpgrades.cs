using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Catalog.Infrastructure.Database.Migrations
{
    /// <inheritdoc />
    public partial class AddItemUpgrades : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.CreateTable(
                name: "item_upgrades",
                columns: table => new
                {
                    version = table.Column<string>(type: "text", nullable: false),
                    done_from_key = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_item_upgrades", x => x.version);
                });

            migrationBuilder.Sql(
                "INSERT INTO item_upgrades (version, done_from_key) SELECT '1.1.0', 9223372036854775807 FROM scenes LIMIT 1;");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "item_upgrades");
        }
    }
}
