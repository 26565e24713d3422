using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Api.Http;
using Catalog.Domain.Fields;
using Catalog.Domain.Geo;
using Catalog.Infrastructure.Boundaries;
using Catalog.Infrastructure.Fields;

namespace Catalog.Api.Fields;

/// <summary>Field sets and fields as the API shows them.</summary>
internal static class FieldJson
{
    private static readonly string[] Reports = ["timeline", "best", "gaps", "cover"];

    public static JsonObject Of(FieldSet set, Links links) => new()
    {
        ["id"] = set.Id,
        ["imported"] = set.Imported,
        ["private"] = set.IsPrivate,
        ["field_count"] = set.FieldCount,
        ["hectares"] = set.Hectares,
        ["bbox"] = JsonSerializer.SerializeToNode(set.Bbox),
        ["links"] = new JsonArray(
        [
            Links.Link("items", links.To("fields", set.Id), MediaTypes.GeoJson),
            .. Reports.Select(report => Links.Link(report, links.To("fields", set.Id, report))),
        ]),
    };

    public static JsonNode? Of(IReadOnlyList<BoundaryNote> notes) =>
        JsonSerializer.SerializeToNode(notes, JsonSerializerOptions.Web);

    public static JsonObject Collection(IEnumerable<Boundary> fields) =>
        new() { ["type"] = "FeatureCollection", ["features"] = new JsonArray([.. fields.Select(Feature)]) };

    private static JsonObject Feature(Boundary field) => new()
    {
        ["type"] = "Feature",
        ["id"] = field.Id,
        ["bbox"] = JsonSerializer.SerializeToNode(Footprints.Bbox(field.Geometry)),
        ["properties"] = new JsonObject
        {
            ["name"] = field.Name,
            ["hectares"] = Math.Round(FieldShape.Hectares(field.Geometry), 4),
            ["attributes"] = JsonNode.Parse(field.Attributes),
        },
        ["geometry"] = GeoJson.ToNode(field.Geometry),
    };
}
