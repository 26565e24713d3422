using System.Text.Json.Nodes;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Ingest;
using Catalog.Infrastructure.Search;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Api.Collections;

internal static class CollectionsApi
{
    private const string Example =
        """{"id": "my-scenes", "title": "My scenes", "description": "Scenes over our farms.", "license": "CC-BY-4.0"}""";

    public static void MapCollections(this IEndpointRouteBuilder app)
    {
        var routes = app.MapGroup("/collections").WithTags("Collections");
        routes.MapPost("", CreateAsync)
            .WithName("createCollection")
            .WithSummary("Create a collection")
            .TakesJson("CollectionInput", Example)
            .Answers("Collection", status: StatusCodes.Status201Created);
        routes.MapGet("/{collectionId}", GetAsync)
            .WithName("getCollection")
            .WithSummary("A collection, with the extent and summaries of its scenes")
            .Answers("Collection");
        routes.MapPut("/{collectionId}", ReplaceAsync)
            .WithName("replaceCollection")
            .WithSummary("Replace a collection's description")
            .TakesJson("CollectionReplacement", """{"title": "Demo"}""")
            .TakesIfMatch()
            .Answers("Collection");
        routes.MapPatch("/{collectionId}", PatchAsync)
            .WithName("patchCollection")
            .WithSummary("Change a collection by JSON Merge Patch")
            .TakesJson("CollectionPatch", """{"title": "Demo"}""")
            .TakesIfMatch()
            .Answers("Collection");
        routes.MapDelete("/{collectionId}", DeleteAsync)
            .WithName("deleteCollection")
            .WithSummary("Delete a collection with all its scenes and their files")
            .TakesIfMatch();
        routes.MapCloudSettings();
        routes.MapStorageSettings();
    }

    private static async Task<Created<JsonObject>> CreateAsync(
        HttpRequest request, CollectionStore collections, CatalogDb db, Links links, CancellationToken cancellation)
    {
        var body = await request.ReadObjectAsync(cancellation);
        if (!await collections.TryCreateAsync(body, cancellation))
        {
            throw new ConflictException("id", $"Collection '{body.StringAt("id")}' already exists.");
        }

        var collection = await FindAsync(db, body.StringAt("id")!, cancellation);
        return TypedResults.Created(links.Collection(collection.Id), Serve(collection, [], request, links));
    }

    private static async Task<Ok<JsonObject>> GetAsync(
        string collectionId, HttpRequest request, CatalogDb db, CollectionSummaries summaries, Links links,
        CancellationToken cancellation)
    {
        var collection = await FindAsync(db, collectionId, cancellation);
        var computed = await summaries.OfAsync([collectionId], cancellation);
        return TypedResults.Ok(Serve(collection, computed[collectionId], request, links));
    }

    private static Task<Results<Ok<JsonObject>, ProblemHttpResult>> ReplaceAsync(
        string collectionId, HttpRequest request, CatalogDb db, CollectionSummaries summaries, Links links) =>
        EditAsync(collectionId, request, db, summaries, links, (_, body) => body);

    private static Task<Results<Ok<JsonObject>, ProblemHttpResult>> PatchAsync(
        string collectionId, HttpRequest request, CatalogDb db, CollectionSummaries summaries, Links links) =>
        EditAsync(collectionId, request, db, summaries, links, MergePatch.Apply);

    private static async Task<Results<Ok<JsonObject>, ProblemHttpResult>> EditAsync(
        string id, HttpRequest request, CatalogDb db, CollectionSummaries summaries, Links links,
        Func<JsonObject, JsonObject, JsonObject> edit)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var body = await request.ReadObjectAsync(cancellation);
        ComputedSummaries.RemoveFrom(body);

        // Outside the transaction, which would fail along with a statement that runs out of time.
        var computed = await summaries.OfAsync([id], cancellation);
        return await CatalogDb.InTransactionAsync<Results<Ok<JsonObject>, ProblemHttpResult>>(async () =>
        {
            await db.Database.ExecuteSqlAsync($"SELECT FROM collections WHERE id = {id} FOR NO KEY UPDATE", cancellation);
            var collection = await FindAsync(db, id, cancellation);
            if (ETags.Mismatch(request, collection.Document) is { } mismatch)
            {
                return mismatch;
            }

            var edited = edit(JsonNode.Parse(collection.Document)!.AsObject(), body);
            edited["id"] ??= id;
            if (StacCollection.Normalize(edited) != id)
            {
                throw new InputException("id", $"The body's id differs from the URL's, '{id}'. A collection cannot be renamed.");
            }

            collection.Document = StacJson.ToText(edited);
            await db.SaveChangesAsync(cancellation);
            return TypedResults.Ok(Serve(collection, computed[id], request, links));
        });
    }

    private static async Task<Results<NoContent, ProblemHttpResult>> DeleteAsync(
        string collectionId, HttpRequest request, CatalogDb db, CollectionRemover remover, CancellationToken cancellation)
    {
        var collection = await FindAsync(db, collectionId, cancellation);
        if (ETags.Mismatch(request, collection.Document) is { } mismatch)
        {
            return mismatch;
        }

        await remover.RemoveAsync(collectionId, cancellation);
        return TypedResults.NoContent();
    }

    private static async Task<Collection> FindAsync(CatalogDb db, string id, CancellationToken cancellation) =>
        await db.Collections.FindAsync([id], cancellation) ?? throw NotFoundException.Collection(id);

    private static JsonObject Serve(Collection collection, JsonObject summaries, HttpRequest request, Links links)
    {
        request.HttpContext.Response.GetTypedHeaders().ETag = ETags.Of(collection.Document);
        return links.Render(collection, summaries);
    }
}
