using System.Buffers;
using System.Text;
using System.Text.Json.Nodes;
using Catalog.Domain.Items;
using Catalog.Infrastructure.Collections;

namespace Catalog.Api.Http;

/// <summary>The one place that makes URLs. A handler asks for it as a parameter.</summary>
internal sealed class Links(HttpRequest request)
{
    public const string QueryablesRel = "http://www.opengis.net/def/rel/ogc/1.0/queryables";

    /// <summary>
    /// The service's URL as the client knows it, with no slash at the end. It is percent-encoded, so safe in JSON.
    /// </summary>
    public string Base { get; } =
        $"{request.Scheme}://{request.Host.ToUriComponent()}{request.PathBase.ToUriComponent()}".TrimEnd('/');

    public static ValueTask<Links?> BindAsync(HttpContext context) => new(new Links(context.Request));

    public static JsonObject Link(string rel, string href, string type = MediaTypes.Json, string? title = null)
    {
        var link = new JsonObject { ["rel"] = rel, ["type"] = type, ["href"] = href };
        if (title is not null)
        {
            link["title"] = title;
        }

        return link;
    }

    /// <summary>The URL of a path, each of whose segments is escaped.</summary>
    public string To(params IEnumerable<string> segments) => $"{Base}/{string.Join('/', segments.Select(Uri.EscapeDataString))}";

    public string Collection(string id) => To("collections", id);

    public string Item(string collectionId, string id) => To("collections", collectionId, "items", id);

    /// <summary>Writes a stored Item with its links, by splicing bytes: a page of results is never parsed.</summary>
    public void WriteItem(IBufferWriter<byte> output, ReadOnlySpan<byte> document, string collectionId, string id)
    {
        // The document ends with its links array and the closing brace.
        var rest = document[..^2];
        var separator = rest[^1] == '[' ? "" : ",";
        while (rest.IndexOf(StacJson.BaseUrlUtf8) is >= 0 and var at)
        {
            output.Write(rest[..at]);
            Encoding.UTF8.GetBytes(Base, output);
            rest = rest[(at + StacJson.BaseUrlUtf8.Length)..];
        }

        output.Write(rest);
        var collection = $"{Base}/collections/{Uri.EscapeDataString(collectionId)}";
        var self = $"{collection}/items/{Uri.EscapeDataString(id)}";
        Encoding.UTF8.GetBytes(
            $$"""{{separator}}{"rel":"self","type":"application/geo+json","href":"{{self}}"},"""
            + $$"""{"rel":"parent","type":"application/json","href":"{{collection}}"},"""
            + $$"""{"rel":"collection","type":"application/json","href":"{{collection}}"},"""
            + $$"""{"rel":"root","type":"application/json","href":"{{Base}}/"}]}""",
            output);
    }

    /// <summary>A stored collection as it is served.</summary>
    public JsonObject Render(Collection collection, JsonObject computedSummaries)
    {
        var (json, self) = (collection.ToJson(), Collection(collection.Id));
        ComputedSummaries.AddTo(json, computedSummaries);

        // Earlier releases kept this link of the catalog that a collection was copied from.
        json["links"]!.AsArray().RemoveAll(link => (string?)link!["rel"] == StacLinks.Sortables);
        JsonObject[] ours =
        [
            Link("self", self),
            Link("root", To()),
            Link("parent", To()),
            Link("items", $"{self}/items", MediaTypes.GeoJson),
            Link(QueryablesRel, $"{self}/queryables", MediaTypes.JsonSchema),
            Link("aggregate", $"{self}/aggregate"),
            Link("aggregations", $"{self}/aggregations"),
            Link(StacLinks.Sortables, $"{self}/sortables", MediaTypes.JsonSchema),
        ];
        Array.ForEach(ours, json["links"]!.AsArray().Add);
        return json;
    }
}
