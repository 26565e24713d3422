using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Catalog.Infrastructure.Database.Migrations
{
    /// <inheritdoc />
    public partial class AddMaskBandAndDeletionMark : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "mask_band",
                table: "scene_files",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "is_being_deleted",
                table: "collections",
                type: "boolean",
                nullable: false,
                defaultValue: false);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "mask_band",
                table: "scene_files");

            migrationBuilder.DropColumn(
                name: "is_being_deleted",
                table: "collections");
        }
    }
}
