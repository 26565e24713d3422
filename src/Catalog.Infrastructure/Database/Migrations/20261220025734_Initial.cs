using System;
using System.Collections.Generic;
using Microsoft.EntityFrameworkCore.Migrations;
using NetTopologySuite.Geometries;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

#nullable disable

namespace Catalog.Infrastructure.Database.Migrations
{
    /// <inheritdoc />
    public partial class Initial : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AlterDatabase()
                .Annotation("Npgsql:PostgresExtension:btree_gist", ",,")
                .Annotation("Npgsql:PostgresExtension:postgis", ",,");

            migrationBuilder.CreateTable(
                name: "api_keys",
                columns: table => new
                {
                    name = table.Column<string>(type: "text", nullable: false),
                    scope = table.Column<string>(type: "text", nullable: false),
                    hash = table.Column<byte[]>(type: "bytea", nullable: false),
                    created_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_api_keys", x => x.name);
                });

            migrationBuilder.CreateTable(
                name: "collections",
                columns: table => new
                {
                    id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    document = table.Column<string>(type: "text", nullable: false),
                    cloud_settings = table.Column<string>(type: "jsonb", nullable: true),
                    west = table.Column<double>(type: "double precision", nullable: true),
                    south = table.Column<double>(type: "double precision", nullable: true),
                    east = table.Column<double>(type: "double precision", nullable: true),
                    north = table.Column<double>(type: "double precision", nullable: true),
                    start_time = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    end_time = table.Column<DateTime>(type: "timestamp with time zone", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_collections", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "field_sets",
                columns: table => new
                {
                    id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    imported = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                    field_count = table.Column<int>(type: "integer", nullable: false),
                    hectares = table.Column<double>(type: "double precision", nullable: false),
                    bbox = table.Column<double[]>(type: "double precision[]", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_field_sets", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "image_jobs",
                columns: table => new
                {
                    id = table.Column<Guid>(type: "uuid", nullable: false),
                    request = table.Column<string>(type: "json", nullable: false),
                    status = table.Column<string>(type: "text", nullable: false),
                    result = table.Column<string>(type: "json", nullable: true),
                    error = table.Column<string>(type: "text", nullable: true),
                    rounds = table.Column<int>(type: "integer", nullable: false),
                    attempts = table.Column<int>(type: "integer", nullable: false),
                    created_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_image_jobs", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "reprocess_runs",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    state = table.Column<string>(type: "text", nullable: false),
                    scope = table.Column<string>(type: "text", nullable: false),
                    search = table.Column<string>(type: "text", nullable: false),
                    created_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                    finished_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    error = table.Column<string>(type: "text", nullable: true),
                    selected_up_to = table.Column<long>(type: "bigint", nullable: true),
                    total = table.Column<long>(type: "bigint", nullable: false),
                    processed = table.Column<long>(type: "bigint", nullable: false),
                    changed = table.Column<long>(type: "bigint", nullable: false),
                    suitability_changes = table.Column<string>(type: "jsonb", nullable: false),
                    failed = table.Column<long>(type: "bigint", nullable: false),
                    newly_failed = table.Column<long>(type: "bigint", nullable: false),
                    recovered = table.Column<long>(type: "bigint", nullable: false),
                    deleted = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_reprocess_runs", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "saved_searches",
                columns: table => new
                {
                    id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    body = table.Column<string>(type: "text", nullable: false),
                    updated = table.Column<DateTime>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_saved_searches", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "sweep_marks",
                columns: table => new
                {
                    writer = table.Column<string>(type: "text", nullable: false),
                    known_up_to = table.Column<DateTime>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_sweep_marks", x => x.writer);
                });

            migrationBuilder.CreateTable(
                name: "timings",
                columns: table => new
                {
                    metric = table.Column<string>(type: "text", nullable: false),
                    labels = table.Column<string>(type: "text", nullable: false),
                    bound = table.Column<double>(type: "double precision", nullable: false),
                    count = table.Column<long>(type: "bigint", nullable: false),
                    seconds = table.Column<double>(type: "double precision", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_timings", x => new { x.metric, x.labels, x.bound });
                });

            migrationBuilder.CreateTable(
                name: "harvests",
                columns: table => new
                {
                    id = table.Column<string>(type: "text", nullable: false),
                    collection_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    url = table.Column<string>(type: "text", nullable: false),
                    every_minutes = table.Column<int>(type: "integer", nullable: false),
                    lookback_days = table.Column<int>(type: "integer", nullable: true),
                    next_run_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                    read_through = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    cursor = table.Column<string>(type: "text", nullable: true),
                    started_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    finished_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    stored = table.Column<long>(type: "bigint", nullable: false),
                    failed = table.Column<long>(type: "bigint", nullable: false),
                    errors = table.Column<List<string>>(type: "text[]", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_harvests", x => x.id);
                    table.ForeignKey(
                        name: "fk_harvests_collections_collection_id",
                        column: x => x.collection_id,
                        principalTable: "collections",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "imaging_settings",
                columns: table => new
                {
                    collection_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    settings = table.Column<string>(type: "jsonb", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_imaging_settings", x => x.collection_id);
                    table.ForeignKey(
                        name: "fk_imaging_settings_collections_collection_id",
                        column: x => x.collection_id,
                        principalTable: "collections",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "scenes",
                columns: table => new
                {
                    key = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    collection_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    id = table.Column<string>(type: "text", nullable: true, collation: "C"),
                    start_time = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                    end_time = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                    footprint = table.Column<Geometry>(type: "geometry(Geometry,4326)", nullable: true),
                    cloud_cover = table.Column<double>(type: "double precision", nullable: true),
                    cloud_percent = table.Column<double>(type: "double precision", nullable: true),
                    cloud_concentration = table.Column<double>(type: "double precision", nullable: true),
                    status = table.Column<string>(type: "text", nullable: false),
                    suitability = table.Column<string>(type: "text", nullable: true),
                    properties = table.Column<string>(type: "jsonb", nullable: false)
                        .Annotation("Npgsql:Compression:", "lz4"),
                    document = table.Column<string>(type: "text", nullable: false)
                        .Annotation("Npgsql:Compression:", "lz4"),
                    source = table.Column<string>(type: "text", nullable: true)
                        .Annotation("Npgsql:Compression:", "lz4"),
                    changed_xid = table.Column<ulong>(type: "xid8", nullable: false, defaultValueSql: "pg_current_xact_id()"),
                    centre_x = table.Column<float>(type: "real", nullable: true, computedColumnSql: "((ST_XMin(ST_GeometryN(footprint, 1)) + ST_XMax(ST_GeometryN(footprint, 1))) / 2)::real", stored: true),
                    centre_y = table.Column<float>(type: "real", nullable: true, computedColumnSql: "((ST_YMin(ST_GeometryN(footprint, 1)) + ST_YMax(ST_GeometryN(footprint, 1))) / 2)::real", stored: true),
                    cloud_concentration_step = table.Column<short>(type: "smallint", nullable: true, computedColumnSql: "(floor(cloud_concentration) + ceil(cloud_concentration))::smallint", stored: true),
                    cloud_cover_step = table.Column<short>(type: "smallint", nullable: true, computedColumnSql: "(floor(cloud_cover) + ceil(cloud_cover))::smallint", stored: true),
                    cloud_percent_step = table.Column<short>(type: "smallint", nullable: true, computedColumnSql: "(floor(cloud_percent) + ceil(cloud_percent))::smallint", stored: true),
                    duration = table.Column<TimeSpan>(type: "interval", nullable: true, computedColumnSql: "nullif(end_time - start_time, interval '0')", stored: true),
                    time_block = table.Column<int>(type: "integer", nullable: false, computedColumnSql: "floor(extract(epoch from start_time at time zone 'UTC') / 11059200)::integer", stored: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_scenes", x => x.key);
                    table.ForeignKey(
                        name: "fk_scenes_collections_collection_id",
                        column: x => x.collection_id,
                        principalTable: "collections",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "fields",
                columns: table => new
                {
                    set_id = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    id = table.Column<int>(type: "integer", nullable: false),
                    name = table.Column<string>(type: "text", nullable: false),
                    attributes = table.Column<string>(type: "text", nullable: false),
                    geometry = table.Column<Geometry>(type: "geometry(Geometry,4326)", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_fields", x => new { x.set_id, x.id });
                    table.ForeignKey(
                        name: "fk_fields_field_sets_set_id",
                        column: x => x.set_id,
                        principalTable: "field_sets",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "image_job_files",
                columns: table => new
                {
                    storage_key = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    name = table.Column<string>(type: "text", nullable: false),
                    file_name = table.Column<string>(type: "text", nullable: false),
                    media_type = table.Column<string>(type: "text", nullable: false),
                    size = table.Column<long>(type: "bigint", nullable: false),
                    position = table.Column<int>(type: "integer", nullable: true),
                    job_id = table.Column<Guid>(type: "uuid", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_image_job_files", x => x.storage_key);
                    table.ForeignKey(
                        name: "fk_image_job_files_image_jobs_job_id",
                        column: x => x.job_id,
                        principalTable: "image_jobs",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "reprocess_batches",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    run_id = table.Column<long>(type: "bigint", nullable: false),
                    queue = table.Column<string>(type: "text", nullable: false),
                    started = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_reprocess_batches", x => x.id);
                    table.ForeignKey(
                        name: "fk_reprocess_batches_reprocess_runs_run_id",
                        column: x => x.run_id,
                        principalTable: "reprocess_runs",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "measurements",
                columns: table => new
                {
                    scene_key = table.Column<long>(type: "bigint", nullable: false),
                    step = table.Column<string>(type: "text", nullable: false),
                    state = table.Column<string>(type: "text", nullable: false),
                    error = table.Column<string>(type: "text", nullable: true),
                    attempts = table.Column<int>(type: "integer", nullable: false),
                    inputs_hash = table.Column<string>(type: "text", nullable: false),
                    method_version = table.Column<string>(type: "text", nullable: true),
                    settings_hash = table.Column<string>(type: "text", nullable: true),
                    result = table.Column<string>(type: "json", nullable: true),
                    updated_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_measurements", x => new { x.scene_key, x.step });
                    table.ForeignKey(
                        name: "fk_measurements_scenes_scene_key",
                        column: x => x.scene_key,
                        principalTable: "scenes",
                        principalColumn: "key",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "scene_files",
                columns: table => new
                {
                    storage_key = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    scene_key = table.Column<long>(type: "bigint", nullable: false),
                    name = table.Column<string>(type: "text", nullable: false),
                    role = table.Column<string>(type: "text", nullable: false),
                    file_name = table.Column<string>(type: "text", nullable: false),
                    media_type = table.Column<string>(type: "text", nullable: false),
                    size = table.Column<long>(type: "bigint", nullable: false),
                    sha256 = table.Column<string>(type: "text", nullable: false),
                    title = table.Column<string>(type: "text", nullable: true),
                    mask_format = table.Column<string>(type: "text", nullable: true),
                    step = table.Column<string>(type: "text", nullable: true),
                    superseded = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_scene_files", x => x.storage_key);
                    table.ForeignKey(
                        name: "fk_scene_files_scenes_scene_key",
                        column: x => x.scene_key,
                        principalTable: "scenes",
                        principalColumn: "key",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "reprocess_tasks",
                columns: table => new
                {
                    run_id = table.Column<long>(type: "bigint", nullable: false),
                    queue = table.Column<string>(type: "text", nullable: false),
                    scene_key = table.Column<long>(type: "bigint", nullable: false),
                    steps = table.Column<string[]>(type: "text[]", nullable: false),
                    batch_id = table.Column<long>(type: "bigint", nullable: true),
                    failed_before = table.Column<bool>(type: "boolean", nullable: true),
                    suitability_before = table.Column<string>(type: "text", nullable: true),
                    hash_before = table.Column<string>(type: "text", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_reprocess_tasks", x => new { x.run_id, x.queue, x.scene_key });
                    table.ForeignKey(
                        name: "fk_reprocess_tasks_reprocess_batch_batch_id",
                        column: x => x.batch_id,
                        principalTable: "reprocess_batches",
                        principalColumn: "id",
                        onDelete: ReferentialAction.SetNull);
                });

            migrationBuilder.CreateTable(
                name: "stored_masks",
                columns: table => new
                {
                    scene_key = table.Column<long>(type: "bigint", nullable: false),
                    step = table.Column<string>(type: "text", nullable: false),
                    width = table.Column<int>(type: "integer", nullable: false),
                    height = table.Column<int>(type: "integer", nullable: false),
                    transform = table.Column<double[]>(type: "double precision[]", nullable: false),
                    crs = table.Column<string>(type: "text", nullable: true),
                    is_geographic = table.Column<bool>(type: "boolean", nullable: false),
                    directory = table.Column<byte[]>(type: "bytea", nullable: false),
                    tiles = table.Column<byte[]>(type: "bytea", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_stored_masks", x => new { x.scene_key, x.step });
                    table.ForeignKey(
                        name: "fk_stored_masks_measurements_scene_key_step",
                        columns: x => new { x.scene_key, x.step },
                        principalTable: "measurements",
                        principalColumns: new[] { "scene_key", "step" },
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateIndex(
                name: "ix_api_keys_hash",
                table: "api_keys",
                column: "hash",
                unique: true);

            migrationBuilder.CreateIndex(
                name: "ix_harvests_collection_id",
                table: "harvests",
                column: "collection_id");

            migrationBuilder.CreateIndex(
                name: "ix_image_job_files_job_id",
                table: "image_job_files",
                column: "job_id");

            migrationBuilder.CreateIndex(
                name: "ix_image_jobs_created_at",
                table: "image_jobs",
                column: "created_at");

            migrationBuilder.CreateIndex(
                name: "ix_measurements_updated_at",
                table: "measurements",
                column: "updated_at",
                filter: "state = 'pending'");

            migrationBuilder.CreateIndex(
                name: "ix_reprocess_batches_run_id",
                table: "reprocess_batches",
                column: "run_id");

            migrationBuilder.CreateIndex(
                name: "ix_reprocess_tasks_batch_id",
                table: "reprocess_tasks",
                column: "batch_id",
                filter: "batch_id is not null");

            migrationBuilder.CreateIndex(
                name: "ix_scene_files_scene_key",
                table: "scene_files",
                column: "scene_key");

            migrationBuilder.CreateIndex(
                name: "ix_scenes_changed_xid_key",
                table: "scenes",
                columns: new[] { "changed_xid", "key" });

            migrationBuilder.CreateIndex(
                name: "ix_scenes_cloud_concentration_start_time_key",
                table: "scenes",
                columns: new[] { "cloud_concentration", "start_time", "key" },
                descending: new[] { false, true, true },
                filter: "cloud_concentration is not null")
                .Annotation("Npgsql:IndexInclude", new[] { "collection_id", "cloud_cover", "cloud_percent" });

            migrationBuilder.CreateIndex(
                name: "ix_scenes_cloud_cover_start_time_key",
                table: "scenes",
                columns: new[] { "cloud_cover", "start_time", "key" },
                descending: new[] { false, true, true },
                filter: "cloud_cover is not null")
                .Annotation("Npgsql:IndexInclude", new[] { "collection_id", "cloud_percent", "cloud_concentration" });

            migrationBuilder.CreateIndex(
                name: "ix_scenes_cloud_cover_step_collection_id",
                table: "scenes",
                columns: new[] { "cloud_cover_step", "collection_id" },
                filter: "cloud_cover_step is not null");

            migrationBuilder.CreateIndex(
                name: "ix_scenes_cloud_percent_start_time_key",
                table: "scenes",
                columns: new[] { "cloud_percent", "start_time", "key" },
                descending: new[] { false, true, true },
                filter: "cloud_percent is not null")
                .Annotation("Npgsql:IndexInclude", new[] { "collection_id", "cloud_cover", "cloud_concentration" });

            migrationBuilder.CreateIndex(
                name: "ix_scenes_collection_id_id",
                table: "scenes",
                columns: new[] { "collection_id", "id" },
                unique: true);

            migrationBuilder.CreateIndex(
                name: "ix_scenes_collection_id_start_time_key",
                table: "scenes",
                columns: new[] { "collection_id", "start_time", "key" })
                .Annotation("Npgsql:IndexInclude", new[] { "cloud_cover", "cloud_percent", "cloud_concentration", "suitability", "status", "centre_x", "centre_y" });

            migrationBuilder.CreateIndex(
                name: "ix_scenes_duration",
                table: "scenes",
                column: "duration",
                filter: "duration is not null");

            migrationBuilder.CreateIndex(
                name: "ix_scenes_id",
                table: "scenes",
                column: "id");

            migrationBuilder.CreateIndex(
                name: "ix_scenes_p_and_k_steps",
                table: "scenes",
                columns: new[] { "cloud_percent_step", "cloud_concentration_step", "collection_id" },
                filter: "cloud_percent_step is not null or cloud_concentration_step is not null");

            migrationBuilder.CreateIndex(
                name: "ix_scenes_start_time_key",
                table: "scenes",
                columns: new[] { "start_time", "key" });

            migrationBuilder.CreateIndex(
                name: "ix_scenes_status_start_time_key",
                table: "scenes",
                columns: new[] { "status", "start_time", "key" },
                filter: "status in ('pending', 'failed')");

            migrationBuilder.CreateIndex(
                name: "ix_scenes_suitability_start_time_key",
                table: "scenes",
                columns: new[] { "suitability", "start_time", "key" },
                filter: "suitability is not null")
                .Annotation("Npgsql:IndexInclude", new[] { "collection_id" });

            migrationBuilder.CreateIndex(
                name: "ix_scenes_time_and_place",
                table: "scenes",
                columns: new[] { "time_block", "footprint", "start_time" })
                .Annotation("Npgsql:IndexMethod", "gist");

            // Tiles are packed already, and only an uncompressed value can be read in slices.
            migrationBuilder.Sql("ALTER TABLE stored_masks ALTER tiles SET STORAGE EXTERNAL;");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "api_keys");

            migrationBuilder.DropTable(
                name: "fields");

            migrationBuilder.DropTable(
                name: "harvests");

            migrationBuilder.DropTable(
                name: "image_job_files");

            migrationBuilder.DropTable(
                name: "imaging_settings");

            migrationBuilder.DropTable(
                name: "reprocess_tasks");

            migrationBuilder.DropTable(
                name: "saved_searches");

            migrationBuilder.DropTable(
                name: "scene_files");

            migrationBuilder.DropTable(
                name: "stored_masks");

            migrationBuilder.DropTable(
                name: "sweep_marks");

            migrationBuilder.DropTable(
                name: "timings");

            migrationBuilder.DropTable(
                name: "field_sets");

            migrationBuilder.DropTable(
                name: "image_jobs");

            migrationBuilder.DropTable(
                name: "reprocess_batches");

            migrationBuilder.DropTable(
                name: "measurements");

            migrationBuilder.DropTable(
                name: "reprocess_runs");

            migrationBuilder.DropTable(
                name: "scenes");

            migrationBuilder.DropTable(
                name: "collections");
        }
    }
}
