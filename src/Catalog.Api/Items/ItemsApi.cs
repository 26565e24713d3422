using System.Text;
using System.Text.Json.Nodes;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Ingest;
using Catalog.Infrastructure.Scenes;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Api.Items;

/// <summary>The STAC transaction extension.</summary>
internal static class ItemsApi
{
    private const string Example = """
        {
          "type": "Feature",
          "id": "my-item",
          "geometry": {"type": "Polygon", "coordinates": [[[15, 46], [16, 46], [16, 47], [15, 47], [15, 46]]]},
          "properties": {"datetime": "2024-06-01T10:00:00Z", "eo:cloud_cover": 12}
        }
        """;

    public static void MapItems(this IEndpointRouteBuilder app)
    {
        var routes = app.MapGroup("/collections/{collectionId}").WithTags("Items");
        routes.MapPost("/items", CreateAsync)
            .WithName("createItem")
            .WithSummary("Add an Item, or all those of a FeatureCollection")
            .WithDescription("The answer to a FeatureCollection has no body.")
            .TakesJson("NewItems", Example)
            .Answers("Item", MediaTypes.GeoJson, StatusCodes.Status201Created);
        routes.MapGet("/items/{itemId}", GetAsync)
            .WithName("getItem")
            .WithSummary("A scene as a STAC Item")
            .Answers("Item", MediaTypes.GeoJson)
            .AnswersNotModified();
        routes.MapPut("/items/{itemId}", ReplaceAsync)
            .WithName("replaceItem")
            .WithSummary("Replace an Item; its files and measures stay")
            .TakesJson("ItemReplacement", Example)
            .TakesIfMatch()
            .Answers("Item", MediaTypes.GeoJson);
        routes.MapPatch("/items/{itemId}", PatchAsync)
            .WithName("patchItem")
            .WithSummary("Change an Item by JSON Merge Patch")
            .TakesJson("ItemPatch", """{"properties": {"title": "A clear morning"}}""")
            .TakesIfMatch()
            .Answers("Item", MediaTypes.GeoJson);
        routes.MapDelete("/items/{itemId}", DeleteAsync)
            .WithName("deleteItem")
            .WithSummary("Delete a scene and its files")
            .TakesIfMatch();
        routes.MapMethods("/items/{itemId}/assets/{name}", [HttpMethods.Get, HttpMethods.Head], Assets.GetAsync)
            .WithName("getAsset")
            .WithSummary("One of a scene's files; takes range requests")
            .AnswersWithFile()
            .AnswersNotModified();
        routes.MapPost("/bulk_items", BulkItems.LoadAsync)
            .WithName("loadItems")
            .WithSummary("Load NDJSON or a FeatureCollection of any size")
            .WithDescription(
                "`method=upsert` replaces stored Items. `restore=true`, with an admin key, keeps exported quality: values.")
            .TakesJson("ItemCollectionInput", $$"""{"type": "FeatureCollection", "features": [{{Example}}]}""")
            .TakesBody("application/x-ndjson", Schemas.Text("An Item on each line."))
            .TakesChoice("method", ["insert", "upsert"])
            .Produces<BulkReport>();
    }

    private static async Task<ItemResult> GetAsync(
        string collectionId, string itemId, CatalogDb db, CancellationToken cancellation)
    {
        var document = await db.Scenes.Where(scene => scene.CollectionId == collectionId && scene.Id == itemId)
            .Select(scene => scene.Document)
            .SingleOrDefaultAsync(cancellation);
        return new(collectionId, itemId, document ?? throw NotFoundException.Scene(collectionId, itemId));
    }

    private static async Task<IResult> CreateAsync(
        string collectionId, HttpRequest request, CollectionStore collections, SceneStore scenes, CancellationToken cancellation)
    {
        var body = await ReadItemAsync(request, cancellation);
        await collections.RequireAsync(collectionId, cancellation);
        var many = body.StringAt("type") == "FeatureCollection";
        var items = many ? ReadFeatures(body, collectionId) : [StacItem.Read(body, collectionId)];
        return await scenes.WriteAsync<IResult>(async () =>
        {
            Scene? scene = null;
            foreach (var item in items)
            {
                scene = await scenes.SaveAsync(scenes.Add(item), cancellation);
            }

            return many ? TypedResults.Created() : new ItemResult(scene!, StatusCodes.Status201Created);
        });
    }

    /// <summary>Only an Item may hold Python's NaN. In a search or a setting it is a mistake.</summary>
    private static async Task<JsonObject> ReadItemAsync(HttpRequest request, CancellationToken cancellation)
    {
        var text = TextDecoder.Decode(await request.Body.ReadAllAsync(StacJson.MaxBytes, "body", cancellation), "body");
        return StacJson.ParseObject(Encoding.UTF8.GetBytes(PythonJson.Mend(text)), "body");
    }

    private static List<StacItem> ReadFeatures(JsonObject body, string collectionId)
    {
        const int MaxFeatures = 500;
        return body["features"] switch
        {
            JsonArray { Count: > MaxFeatures } =>
                throw new TooLargeException("features", $"Send more than {MaxFeatures} Items to bulk_items."),
            JsonArray features => [.. features.Select(ReadFeature).OrderBy(item => item.Id, StringComparer.Ordinal)],
            _ => throw new InputException("features", "A FeatureCollection needs a list of features."),
        };

        StacItem ReadFeature(JsonNode? feature, int index)
        {
            try
            {
                return StacItem.Read(feature as JsonObject ?? [], collectionId);
            }
            catch (InputException error)
            {
                throw new InputException(
                    $"features[{index}].{error.Field}", $"Feature {index} ({feature.StringAt("id")}): {error.Message}");
            }
        }
    }

    private static Task<Results<ItemResult, ProblemHttpResult>> ReplaceAsync(
        string collectionId, string itemId, HttpRequest request, SceneStore scenes) =>
        EditAsync(collectionId, itemId, request, scenes, (_, body) => body);

    private static Task<Results<ItemResult, ProblemHttpResult>> PatchAsync(
        string collectionId, string itemId, HttpRequest request, SceneStore scenes) =>
        EditAsync(collectionId, itemId, request, scenes, Patch);

    private static JsonObject Patch(Scene scene, JsonObject patch)
    {
        var item = scene.ReadSource();
        if (patch.ContainsKey("geometry"))
        {
            // Neither the old box nor members of the old geometry describe the new one.
            item.Remove("bbox");
            item.Remove("geometry");
        }

        return MergePatch.Apply(item, patch);
    }

    private static async Task<Results<ItemResult, ProblemHttpResult>> EditAsync(
        string collectionId, string itemId, HttpRequest request, SceneStore scenes, Func<Scene, JsonObject, JsonObject> edit)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var body = await ReadItemAsync(request, cancellation);
        return await scenes.WriteAsync<Results<ItemResult, ProblemHttpResult>>(async () =>
        {
            var scene = await scenes.LockAsync(collectionId, itemId, cancellation)
                ?? throw NotFoundException.Scene(collectionId, itemId);
            if (ETags.Mismatch(request, scene.Document) is { } mismatch)
            {
                return mismatch;
            }

            var item = edit(scene, body);
            TakeFromUrl(item, "id", itemId);
            TakeFromUrl(item, "collection", collectionId);
            scene.Replace(item);
            return new ItemResult(await scenes.SaveAsync(scene, cancellation));
        });
    }

    private static void TakeFromUrl(JsonObject item, string name, string value)
    {
        item[name] ??= value;
        if (item.StringAt(name) != value)
        {
            throw new InputException(name, $"The body's {name} differs from the URL's, '{value}'.");
        }
    }

    private static Task<Results<NoContent, ProblemHttpResult>> DeleteAsync(
        string collectionId, string itemId, HttpRequest request, SceneStore scenes, CancellationToken cancellation) =>
        scenes.WriteAsync<Results<NoContent, ProblemHttpResult>>(async () =>
        {
            var scene = await scenes.LockAsync(collectionId, itemId, cancellation)
                ?? throw NotFoundException.Scene(collectionId, itemId);
            if (ETags.Mismatch(request, scene.Document) is { } mismatch)
            {
                return mismatch;
            }

            await scenes.DeleteAsync(scene, cancellation);
            return TypedResults.NoContent();
        });
}
