using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Catalog.Api.Http;
using Catalog.Domain.Fields;
using Catalog.Domain.Geo;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Boundaries;
using Catalog.Infrastructure.Fields;

namespace Catalog.Api.Fields;

internal sealed record FieldSetList(IEnumerable<FieldSetView> FieldSets);

internal record FieldSetView(
    string Id, DateTime Imported, bool Private, int FieldCount, double Hectares, double[] Bbox, JsonObject[] Links)
{
    private static readonly string[] Reports = ["timeline", "best", "gaps", "cover"];

    public static FieldSetView Of(FieldSet set, Links links) => new(
        set.Id,
        set.Imported,
        set.IsPrivate,
        set.FieldCount,
        set.Hectares,
        set.Bbox,
        [
            Http.Links.Link("items", links.To("fields", set.Id), MediaTypes.GeoJson),
            .. Reports.Select(report => Http.Links.Link(report, links.To("fields", set.Id, report))),
        ]);
}

internal sealed record ImportedFieldSet : FieldSetView
{
    public ImportedFieldSet(FieldSetView set, IReadOnlyList<BoundaryNote> notes)
        : base(set) => Notes = notes;

    [JsonPropertyOrder(1)]
    public IReadOnlyList<BoundaryNote> Notes { get; }
}

internal sealed record FieldProperties(
    string Name, [property: JsonConverter(typeof(JsonReals.Converter))] double Hectares, JsonNode Attributes);

internal sealed record FieldFeature(int Id, double[] Bbox, FieldProperties Properties, JsonObject Geometry)
{
    [JsonPropertyOrder(-1)]
    public string Type { get; } = "Feature";

    public static FieldFeature Of(Boundary field) => new(
        field.Id,
        Footprints.Bbox(field.Geometry),
        new FieldProperties(field.Name, Math.Round(FieldShape.Hectares(field.Geometry), 4), JsonNode.Parse(field.Attributes)!),
        GeoJson.ToNode(field.Geometry));
}

internal sealed record FieldPage(
    FieldFeature[] Features, bool Private, [property: JsonPropertyName("numberMatched")] int NumberMatched, JsonArray Links)
{
    [JsonPropertyOrder(-1)]
    public string Type { get; } = "FeatureCollection";
}

/// <param name="Area">All the fields as one geometry.</param>
internal sealed record ConvertedBoundaries(FieldFeature[] Features, JsonObject Area, IReadOnlyList<BoundaryNote> Notes)
{
    [JsonPropertyOrder(-1)]
    public string Type { get; } = "FeatureCollection";
}
