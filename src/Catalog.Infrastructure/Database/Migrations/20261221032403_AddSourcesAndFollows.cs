using System;
using System.Collections.Generic;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Catalog.Infrastructure.Database.Migrations
{
    /// <inheritdoc />
    public partial class AddSourcesAndFollows : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "source_name",
                table: "measurements",
                type: "text",
                nullable: false,
                defaultValue: "");

            migrationBuilder.AddColumn<DateTime>(
                name: "asked_from",
                table: "harvests",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<double[]>(
                name: "bbox",
                table: "harvests",
                type: "double precision[]",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "field_set",
                table: "harvests",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "kind",
                table: "harvests",
                type: "character varying(8)",
                maxLength: 8,
                nullable: false,
                defaultValue: "harvest");

            migrationBuilder.AddColumn<int>(
                name: "revision",
                table: "harvests",
                type: "integer",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.AddColumn<int>(
                name: "searches_done",
                table: "harvests",
                type: "integer",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.AddColumn<DateTime>(
                name: "since",
                table: "harvests",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "source_collection",
                table: "harvests",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "source_name",
                table: "harvests",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.AddColumn<List<string>>(
                name: "token_origins",
                table: "harvests",
                type: "text[]",
                nullable: false,
                defaultValueSql: "'{}'");

            migrationBuilder.AddColumn<DateTime>(
                name: "until",
                table: "harvests",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<DateTime>(
                name: "wholly_read_at",
                table: "harvests",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "followed_scenes",
                columns: table => new
                {
                    follow_id = table.Column<string>(type: "text", nullable: false),
                    scene_key = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_followed_scenes", x => new { x.follow_id, x.scene_key });
                    table.ForeignKey(
                        name: "fk_followed_scenes_harvest_follow_id",
                        column: x => x.follow_id,
                        principalTable: "harvests",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "sources",
                columns: table => new
                {
                    name = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    preset = table.Column<string>(type: "text", nullable: true),
                    url = table.Column<string>(type: "text", nullable: false),
                    allow = table.Column<string[]>(type: "text[]", nullable: false),
                    auth = table.Column<string>(type: "jsonb", nullable: false),
                    max_connections = table.Column<int>(type: "integer", nullable: false),
                    mask_asset = table.Column<string>(type: "text", nullable: true),
                    mask_format = table.Column<string>(type: "text", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_sources", x => x.name);
                });

            migrationBuilder.CreateIndex(
                name: "ix_measurements_source_name_scene_key",
                table: "measurements",
                columns: new[] { "source_name", "scene_key" },
                filter: "state = 'pending' AND step = 'fetch'");

            migrationBuilder.CreateIndex(
                name: "ix_harvests_source_name",
                table: "harvests",
                column: "source_name");

            migrationBuilder.AddForeignKey(
                name: "fk_harvests_sources_source_name",
                table: "harvests",
                column: "source_name",
                principalTable: "sources",
                principalColumn: "name",
                onDelete: ReferentialAction.Cascade);

            // A token in a harvest's URL may have been copied into its Items. Reading them all again takes it out.
            migrationBuilder.Sql(
                "UPDATE harvests SET read_through = NULL WHERE url ~* '[?&][^=&]*(token|key|secret|passw|credential|sig|auth|jwt)[^=&]*='");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropForeignKey(
                name: "fk_harvests_sources_source_name",
                table: "harvests");

            migrationBuilder.DropTable(
                name: "followed_scenes");

            migrationBuilder.DropTable(
                name: "sources");

            migrationBuilder.DropIndex(
                name: "ix_measurements_source_name_scene_key",
                table: "measurements");

            migrationBuilder.DropIndex(
                name: "ix_harvests_source_name",
                table: "harvests");

            migrationBuilder.DropColumn(
                name: "source_name",
                table: "measurements");

            migrationBuilder.DropColumn(
                name: "asked_from",
                table: "harvests");

            migrationBuilder.DropColumn(
                name: "bbox",
                table: "harvests");

            migrationBuilder.DropColumn(
                name: "field_set",
                table: "harvests");

            migrationBuilder.DropColumn(
                name: "kind",
                table: "harvests");

            migrationBuilder.DropColumn(
                name: "revision",
                table: "harvests");

            migrationBuilder.DropColumn(
                name: "searches_done",
                table: "harvests");

            migrationBuilder.DropColumn(
                name: "since",
                table: "harvests");

            migrationBuilder.DropColumn(
                name: "source_collection",
                table: "harvests");

            migrationBuilder.DropColumn(
                name: "source_name",
                table: "harvests");

            migrationBuilder.DropColumn(
                name: "token_origins",
                table: "harvests");

            migrationBuilder.DropColumn(
                name: "until",
                table: "harvests");

            migrationBuilder.DropColumn(
                name: "wholly_read_at",
                table: "harvests");
        }
    }
}
