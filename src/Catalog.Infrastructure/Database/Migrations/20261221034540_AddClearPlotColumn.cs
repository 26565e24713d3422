using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Catalog.Infrastructure.Database.Migrations
{
    /// <summary>
    /// Written by hand, since the table may hold millions of scenes and be in use. Each statement commits by itself, so none
    /// holds a lock for long, and each can be run again after an interruption.
    /// </summary>
    public partial class AddClearPlotColumn : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            Run("""
                ALTER TABLE scenes ADD IF NOT EXISTS clear_plot_percent double precision,
                    ADD IF NOT EXISTS clear_plot_percent_step smallint;
                """);

            // In jsonb only numbers lie between two numbers. Rounding keeps one too fine for a double from being an error.
            Run("""
                DO $$
                DECLARE
                    done bigint := 0;
                    batch_end bigint;
                BEGIN
                    LOOP
                        SELECT max(key) INTO batch_end FROM (SELECT key FROM scenes WHERE key > done ORDER BY key LIMIT 2000) batch;
                        EXIT WHEN batch_end IS NULL;
                        UPDATE scenes SET (clear_plot_percent, clear_plot_percent_step) = (
                            SELECT percent, floor(percent) + ceil(percent)
                            FROM cast(round((properties -> 'quality:clear_plot_percent')::numeric, 300) AS double precision) percent)
                        WHERE key > done AND key <= batch_end AND clear_plot_percent IS NULL
                            AND properties -> 'quality:clear_plot_percent' BETWEEN '0' AND '100';
                        COMMIT;
                        done := batch_end;
                    END LOOP;
                END $$;
                """);

            BuildIndex(
                "ix_scenes_clear_plot_percent_start_time_key",
                "(clear_plot_percent, start_time DESC, key DESC) "
                + "INCLUDE (collection_id, cloud_cover, cloud_percent, cloud_concentration) WHERE clear_plot_percent is not null");
            BuildIndex(
                "ix_scenes_clear_plot_percent_step_collection_id",
                "(clear_plot_percent_step, collection_id) WHERE clear_plot_percent_step is not null");

            // The index that aggregations read gains the column. The old one serves until the new one is ready.
            BuildIndex(
                "ix_scenes_replacement",
                "(collection_id, start_time, key) "
                + "INCLUDE (cloud_cover, cloud_percent, cloud_concentration, clear_plot_percent, suitability, status, centre_x, centre_y)");
            Run("DROP INDEX CONCURRENTLY IF EXISTS ix_scenes_collection_id_start_time_key;");
            Run("ANALYZE scenes (clear_plot_percent, clear_plot_percent_step);");
            migrationBuilder.RenameIndex("ix_scenes_replacement", "ix_scenes_collection_id_start_time_key", "scenes");

            void Run(string sql) => migrationBuilder.Sql(sql, suppressTransaction: true);

            // An interrupted build leaves an index that is not valid.
            void BuildIndex(string name, string definition)
            {
                Run($"DROP INDEX CONCURRENTLY IF EXISTS {name};");
                Run($"CREATE INDEX CONCURRENTLY {name} ON scenes {definition};");
            }
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropIndex(
                name: "ix_scenes_clear_plot_percent_start_time_key",
                table: "scenes");

            migrationBuilder.DropIndex(
                name: "ix_scenes_clear_plot_percent_step_collection_id",
                table: "scenes");

            migrationBuilder.DropIndex(
                name: "ix_scenes_collection_id_start_time_key",
                table: "scenes");

            migrationBuilder.DropColumn(
                name: "clear_plot_percent",
                table: "scenes");

            migrationBuilder.DropColumn(
                name: "clear_plot_percent_step",
                table: "scenes");

            migrationBuilder.CreateIndex(
                name: "ix_scenes_collection_id_start_time_key",
                table: "scenes",
                columns: new[] { "collection_id", "start_time", "key" })
                .Annotation("Npgsql:IndexInclude", new[] { "cloud_cover", "cloud_percent", "cloud_concentration", "suitability", "status", "centre_x", "centre_y" });
        }
    }
}
