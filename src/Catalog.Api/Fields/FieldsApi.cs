using System.Text.Json.Nodes;
using Catalog.Api.Access;
using Catalog.Api.Http;
using Catalog.Api.OpenApi;
using Catalog.Api.SavedSearches;
using Catalog.Api.Search;
using Catalog.Domain;
using Catalog.Domain.Fields;
using Catalog.Domain.Geo;
using Catalog.Domain.Items;
using Catalog.Infrastructure.Boundaries;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Fields;
using Catalog.Infrastructure.Following;
using Catalog.Infrastructure.SavedSearches;
using Catalog.Infrastructure.Webhooks;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Api.Fields;

internal sealed record FieldSetChange(bool? Private);

internal static class FieldsApi
{
    private const int PageSize = 10_000;

    public static IServiceCollection AddFields(this IServiceCollection services) => services
        .AddSingleton<MaskStore>()
        .AddSingleton<FieldSearch>()
        .AddSingleton<LookFinder>()
        .AddSingleton<ScenePoller>()
        .AddSingleton<BoundaryParser>()
        .AddSingleton<BoundaryUploads>()
        .AddScoped<FieldStore>()
        .AddScoped<ReportReader>()
        .AddScoped<BandLinks>()
        .AddScoped<SavedSearchStore>()
        .AddScoped<WebhookStore>()
        .AddScoped<FieldPicture>();

    public static void MapFields(this IEndpointRouteBuilder app)
    {
        var routes = app.MapGroup("").WithTags("Fields").WithSchemas(FieldSchemas.AddTo).MayAnswerInPrivate();
        routes.MapGet("/fields", ListSetsAsync).WithName("listFieldSets").WithSummary("List the saved field sets");
        routes.MapPost("/fields/{setId}", ImportAsync)
            .WithName("createFieldSet")
            .WithSummary("Save a boundary file as a new field set")
            .TakesBoundaryFile(FieldParameters.Save)
            .Describe(operation => operation.Responses!.Remove("200"));
        routes.MapPut("/fields/{setId}", ImportAsync)
            .WithName("saveFieldSet")
            .WithSummary("Save or replace a field set")
            .TakesBoundaryFile(FieldParameters.Save);
        routes.MapPatch("/fields/{setId}", ChangeAsync)
            .WithName("changeFieldSet")
            .WithSummary("Make a field set private or public")
            .WithJsonExample("""{"private": true}""");
        routes.MapGet("/fields/{setId}", ListFieldsAsync)
            .WithName("listFields")
            .WithSummary("Get a set's fields as GeoJSON")
            .Takes(FieldParameters.List)
            .Produces<FieldPage>(contentType: MediaTypes.GeoJson);
        routes.MapDelete("/fields/{setId}", DeleteAsync).WithName("deleteFieldSet").WithSummary("Delete a field set");
        routes.MapPost("/boundaries", ConvertAsync)
            .WithName("convertBoundaries")
            .WithSummary("Turn a small boundary file into GeoJSON, saving nothing")
            .TakesBoundaryFile(FieldParameters.Import)
            .Requires(KeyScope.Read)
            .Produces<ConvertedBoundaries>(contentType: MediaTypes.GeoJson);
        routes.MapGet("/collections/{collectionId}/items/{itemId}/field_picture", DrawAsync)
            .WithName("getFieldPicture")
            .WithSummary("Draw a scene's mask around a field")
            .Takes(FieldParameters.Picture)
            .Answers(Schemas.Binary(), "image/png");
        routes.MapReports();
        app.MapSavedSearches();
    }

    private static async Task<Ok<FieldSetList>> ListSetsAsync(
        Caller caller, FieldStore store, Links links, CancellationToken cancellation)
    {
        var sets = await store.ListAsync(caller.HasKey, cancellation);
        return TypedResults.Ok(new FieldSetList(sets.Select(set => FieldSetView.Of(set, links))));
    }

    private static async Task<Results<Created<ImportedFieldSet>, Ok<ImportedFieldSet>>> ImportAsync(
        string setId, HttpRequest request, BoundaryUploads uploads, FieldStore store, FollowStore follows,
        SavedSearchStore searches, Links links, CancellationToken cancellation)
    {
        Identifiers.Check(setId, "set");
        var isPrivate = new CheckedQuery(request, FieldParameters.Save).StatedFlag("private");
        var boundaries = await uploads.ReadLargeAsync(request);
        var (set, isNew) = await CatalogDb.InTransactionAsync(async () =>
        {
            var replace = HttpMethods.IsPut(request.Method);
            var saved = await store.SaveAsync(setId, boundaries.Fields, replace, isPrivate, cancellation);
            await follows.RestartAsync(follow => follow.FieldSet == setId, cancellation);
            await searches.InheritPrivacyAsync(saved.Set, cancellation);
            return saved;
        });
        var report = new ImportedFieldSet(FieldSetView.Of(set, links), boundaries.Notes);
        return isNew ? TypedResults.Created(links.To("fields", setId), report) : TypedResults.Ok(report);
    }

    private static Task<Ok<FieldSetView>> ChangeAsync(
        string setId, FieldSetChange change, FieldStore store, SavedSearchStore searches, Links links,
        CancellationToken cancellation)
    {
        var isPrivate = change.Private ?? throw new InputException("private", "Give private as true or false.");
        return CatalogDb.InTransactionAsync(async () =>
        {
            var set = await store.SetPrivacyAsync(setId, isPrivate, cancellation);
            await searches.InheritPrivacyAsync(set, cancellation);
            return TypedResults.Ok(FieldSetView.Of(set, links));
        });
    }

    private static async Task<JsonHttpResult<FieldPage>> ListFieldsAsync(
        string setId, HttpRequest request, FieldStore store, Links links, CancellationToken cancellation)
    {
        var query = new CheckedQuery(request, FieldParameters.List);
        var limit = Math.Min(query.Whole("limit", min: 1) ?? PageSize, PageSize);
        var after = query.Whole("after", min: 0) ?? 0;
        var choice = query.Choice(setId);
        var set = await store.GetAsync(setId, choice.HasKey, cancellation);
        var ids = await store.FindAsync(choice, query.Text("q") ?? "", cancellation);
        int[] page = [.. ids.Where(id => id > after).Take(limit)];
        var fields = page.Length == 0 ? [] : await store.ReadAsync(choice with { Ids = page, Names = [] }, cancellation);

        var url = links.To("fields", setId);
        JsonArray pageLinks = [Links.Link("self", url + request.QueryString, MediaTypes.GeoJson)];
        if (page.Length > 0 && page[^1] != ids[^1])
        {
            pageLinks.Add(Links.Link("next", url + query.With("after", $"{page[^1]}"), MediaTypes.GeoJson));
        }

        var boundaries = fields.Select(field => new Boundary(field.Id, field.Name, field.Attributes, field.Geometry));
        var answer = new FieldPage([.. boundaries.Select(FieldFeature.Of)], set.IsPrivate, ids.Count, pageLinks);
        return TypedResults.Json(answer, contentType: MediaTypes.GeoJson);
    }

    private static async Task<NoContent> DeleteAsync(string setId, CatalogDb db, CancellationToken cancellation) =>
        await db.Set<FieldSet>().Where(set => set.Id == setId).ExecuteDeleteAsync(cancellation) > 0
            ? TypedResults.NoContent()
            : throw FieldStore.NoSuchSet(setId);

    private static async Task<JsonHttpResult<ConvertedBoundaries>> ConvertAsync(HttpRequest request, BoundaryUploads uploads)
    {
        var boundaries = await uploads.ReadSmallAsync(request);
        var answer = new ConvertedBoundaries(
            [.. boundaries.Fields.Select(FieldFeature.Of)], GeoJson.ToNode(boundaries.Area!), boundaries.Notes);
        return TypedResults.Json(answer, contentType: MediaTypes.GeoJson);
    }

    private static async Task<FileContentHttpResult> DrawAsync(
        string collectionId, string itemId, HttpRequest request, FieldStore store, FieldPicture picture,
        CancellationToken cancellation)
    {
        var query = new CheckedQuery(request, FieldParameters.Picture);
        var area = (query.Text("field_set"), query.Search("bbox", "intersects").Area) switch
        {
            ({ } set, null) => await store.AreaAsync(query.Choice(set), cancellation),
            (null, { } given) when (query.Text("field") ?? query.Text("field_name")) is null => given,
            _ => throw new InputException("field_set", "Give the field as field_set (with field), or as bbox or intersects."),
        };
        return TypedResults.Bytes(await picture.DrawAsync(new FieldShape(area), collectionId, itemId, cancellation), "image/png");
    }
}
