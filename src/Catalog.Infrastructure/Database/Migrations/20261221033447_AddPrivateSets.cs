using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Catalog.Infrastructure.Database.Migrations
{
    /// <inheritdoc />
    public partial class AddPrivateSets : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "field_set",
                table: "saved_searches",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "is_private",
                table: "saved_searches",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<bool>(
                name: "is_private",
                table: "field_sets",
                type: "boolean",
                nullable: false,
                defaultValue: false);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "field_set",
                table: "saved_searches");

            migrationBuilder.DropColumn(
                name: "is_private",
                table: "saved_searches");

            migrationBuilder.DropColumn(
                name: "is_private",
                table: "field_sets");
        }
    }
}
