using Catalog.Api.Access;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Storage;
using Hangfire;
using Microsoft.AspNetCore.Http.HttpResults;
using Npgsql;

namespace Catalog.Api.Operations;

internal sealed record Health(string Status);

internal static class OperationsApi
{
    public static IServiceCollection AddOperations(this IServiceCollection services, Settings settings) => services;

    public static void MapOperations(this IEndpointRouteBuilder app)
    {
        var health = app.MapGroup("/health").WithTags("Operations").Requires(KeyScope.Anyone);
        health.MapGet("/live", () => TypedResults.Ok(new Health("live"))).WithSummary("Whether the process answers");
        health.MapGet("/ready", ReadyAsync).WithSummary("Whether the database and the storage answer");

        app.MapHangfireDashboard("/jobs", new DashboardOptions { Authorization = [], AppPath = null, DashboardTitle = "Catalog jobs" })
            .Requires(KeyScope.Admin);
    }

    private static async Task<Ok<Health>> ReadyAsync(NpgsqlDataSource database, FileStore files, CancellationToken cancellation)
    {
        await using var ping = database.CreateCommand("SELECT 1");
        await ping.ExecuteScalarAsync(cancellation);
        await files.CheckAsync(cancellation);
        return TypedResults.Ok(new Health("ready"));
    }
}
