using Catalog.Api.Access;
using Catalog.Api.OpenApi;
using Catalog.Api.Reprocessing;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Storage;
using Hangfire;
using Microsoft.AspNetCore.Http.HttpResults;
using Npgsql;

namespace Catalog.Api.Operations;

internal sealed record Health(string Status);

internal static class OperationsApi
{
    public static IServiceCollection AddOperations(this IServiceCollection services) => services
        .AddScoped<MetricsPage>()
        .AddSingleton<IStartupFilter, OutermostMiddleware>();

    public static void MapOperations(this IEndpointRouteBuilder app)
    {
        var health = app.MapGroup("/health").WithTags("Operations").Requires(KeyScope.Anyone).DisableRateLimiting();
        health.MapGet("/live", () => TypedResults.Ok(new Health("live")))
            .WithName("getLiveness")
            .WithSummary("Whether the process answers");
        health.MapGet("/ready", ReadyAsync)
            .WithName("getReadiness")
            .WithSummary("Whether the database and the storage can take a scene");
        app.MapGet("/metrics", MetricsAsync)
            .WithName("getMetrics")
            .WithTags("Operations")
            .WithSummary("Metrics for Prometheus")
            .Answers(Schemas.Text(), "text/plain");

        var dashboard = new DashboardOptions { Authorization = [], AppPath = null, DashboardTitle = "Catalog jobs" };
        app.MapHangfireDashboard("/jobs", dashboard).Requires(KeyScope.Admin);
        app.MapKeys();
        app.MapReprocess();
    }

    private static async Task<Ok<Health>> ReadyAsync(
        NpgsqlDataSource database, FileStore files, DataFolder folder, CancellationToken cancellation)
    {
        await using var ping = database.CreateCommand("SELECT 1");
        await ping.ExecuteScalarAsync(cancellation);
        await files.CheckAsync(cancellation);
        if (Directory.Exists(folder.Postgres))
        {
            // PostgreSQL answers on a full disk, until it needs the next 16 MB of its log.
            Disks.RequireRoom(folder.Root, 16 << 20, "data folder");
        }

        return TypedResults.Ok(new Health("ready"));
    }

    private static async Task<ContentHttpResult> MetricsAsync(MetricsPage page, CancellationToken cancellation) =>
        TypedResults.Text(await page.WriteAsync(cancellation), MetricsPage.MediaType);

    private sealed class OutermostMiddleware : IStartupFilter
    {
        public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) =>
            app => next(app.UseMiddleware<RequestMetricsMiddleware>().UseMiddleware<UploadDeadlineMiddleware>());
    }
}
