using Catalog.Api.Access;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Following;
using Catalog.Infrastructure.Sources;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Api.Sources;

internal static class SourcesApi
{
    public static IServiceCollection AddSources(this IServiceCollection services) => services.AddScoped<SourceCheck>();

    public static void MapSources(this IEndpointRouteBuilder app)
    {
        app.MapGet("/source-presets", ListPresets)
            .WithName("listPresets")
            .WithTags("Sources")
            .WithSummary("The public catalogs that are known by name");

        var sources = app.MapGroup("/sources").WithTags("Sources").WithSchemas(SourceSchemas.AddTo).Requires(KeyScope.Admin);
        sources.MapGet("", ListAsync).WithName("listSources").WithSummary("The other catalogs that masks may be fetched from");
        sources.MapGet("/{name}", GetAsync).WithName("getSource").WithSummary("A source, without its secrets");
        sources.MapPut("/{name}", SaveAsync)
            .WithName("saveSource")
            .WithSummary("Save or replace a source")
            .WithDescription("A preset fills in the members that are not given. Give the secrets each time.")
            .WithJsonExample("""{"preset": "earth-search", "max_connections": 8}""");
        sources.MapDelete("/{name}", DeleteAsync)
            .WithName("deleteSource")
            .WithSummary("Delete a source and its follows. Their scenes stay");
        sources.MapPost("/{name}/check", CheckAsync)
            .WithName("checkSource")
            .WithSummary("Try one search and one download, and explain a failure");
    }

    private static Ok<PresetList> ListPresets() => TypedResults.Ok(new PresetList([.. Presets.All.Select(PresetView.Of)]));

    private static async Task<Ok<SourceList>> ListAsync(CatalogDb db, CancellationToken cancellation)
    {
        var sources = await db.Set<Source>().AsNoTracking().OrderBy(source => source.Name).ToListAsync(cancellation);
        return TypedResults.Ok(new SourceList(sources.ConvertAll(SourceView.Of)));
    }

    private static async Task<Ok<SourceView>> GetAsync(string name, FollowStore store, CancellationToken cancellation) =>
        TypedResults.Ok(SourceView.Of(await store.FindSourceAsync(name, cancellation) ?? throw FollowStore.NoSuchSource(name)));

    private static async Task<Results<Created<SourceView>, Ok<SourceView>>> SaveAsync(
        string name, SourceRequest request, FollowStore store, Links links, CancellationToken cancellation)
    {
        var source = request.ToSource(name);
        return await store.SaveAsync(source, cancellation)
            ? TypedResults.Created(links.To("sources", name), SourceView.Of(source))
            : TypedResults.Ok(SourceView.Of(source));
    }

    private static async Task<NoContent> DeleteAsync(string name, CatalogDb db, CancellationToken cancellation) =>
        await db.Set<Source>().Where(source => source.Name == name).ExecuteDeleteAsync(cancellation) > 0
            ? TypedResults.NoContent()
            : throw FollowStore.NoSuchSource(name);

    private static async Task<Ok<CheckView>> CheckAsync(
        string name, string? collection, FollowStore store, SourceCheck check, CancellationToken cancellation)
    {
        var source = await store.FindSourceAsync(name, cancellation) ?? throw FollowStore.NoSuchSource(name);
        var steps = await check.RunAsync(source, collection is "" ? null : collection, cancellation);
        return TypedResults.Ok(new CheckView(steps.TrueForAll(step => step.Ok), steps));
    }
}
