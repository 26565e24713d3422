using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Tests.Fetching;
using Microsoft.AspNetCore.Http;

namespace Catalog.Tests.Sources.Mocks;

/// <summary>A STAC API that searches by collection, bbox and datetime. It is as strict as the strictest server.</summary>
internal sealed partial class StacHost(LoopbackServer server, string path, StacDialect dialect) : MockHost(server, path)
{
    private readonly ConcurrentDictionary<(string Collection, string Id), JsonObject> _items = new();

    public List<string> Collections { get; } = [];

    /// <summary>A greater limit is cut to this. It is small, so that a few scenes take several pages.</summary>
    public int LargestPage { get; set; } = 3;

    /// <summary>A page of more Items than this is too large for the gateway, which answers 502.</summary>
    public int FailsAbove { get; set; } = int.MaxValue;

    /// <summary>If set, an <c>access_token</c> must be this, and is copied into every link and asset.</summary>
    public string? AccessToken { get; set; }

    public static Reply GatewayError { get; } = Reply.Json(502, new { message = "Internal server error" });

    /// <summary>Adds an Item, or replaces the one of its id.</summary>
    public void Put(JsonObject item) => _items[((string)item["collection"]!, (string)item["id"]!)] = item;

    protected override async Task<Reply> AnswerAsync(HttpRequest request)
    {
        var query = request.Query.ToDictionary(pair => pair.Key, pair => pair.Value[0]!);
        if (AccessToken is not null && query.GetValueOrDefault("access_token", AccessToken) != AccessToken)
        {
            return Error(403, "You don't have the permission to access the requested resource.");
        }

        var body = request.Method == "POST" ? (await JsonNode.ParseAsync(request.Body))!.AsObject() : null;
        foreach (var (name, value) in body ?? [])
        {
            query[name] = value is JsonArray list ? string.Join(',', list) : $"{value}";
        }

        switch (request.Path.Value![new Uri(Url).AbsolutePath.Length..].Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            case []:
                return Reply.Json(200, LandingPage());
            case ["search"]:
                return Search(query, body);
            case ["collections"]:
                return Reply.Json(200, new { collections = Collections.Select(Describe) });
            case ["collections", var id] when Collections.Contains(id):
                return Reply.Json(200, Describe(id));
            case ["collections", var id, "items"] when Collections.Contains(id):
                query["collections"] = id;
                return dialect == StacDialect.Explorer ? Reply.Redirect(302, SearchUrl(query)) : Search(query, null);
            default:
                return Error(404, "Not Found");
        }
    }

    private Reply Search(Dictionary<string, string> query, JsonObject? body)
    {
        if (!int.TryParse(query.GetValueOrDefault("limit", "10"), out var limit) || limit < 1 || limit > dialect.MaxLimit)
        {
            return Error(400, $"Limit must be between 1 and {dialect.MaxLimit}");
        }

        if (ParseBox(query.GetValueOrDefault("bbox", "-180,-90,180,90")) is not { } box)
        {
            return Error(400, $"{query["bbox"]} is not a valid bbox.");
        }

        if (ParsePeriod(query.GetValueOrDefault("datetime", "1970-01-01T00:00:00Z/..")) is not var (from, to))
        {
            return Error(400, "Query param datetime does not match a valid date format.");
        }

        var matches = _items.Values
            .Where(item => query.GetValueOrDefault("collections")?.Split(',').Contains((string?)item["collection"]) ?? true)
            .Where(item => Touches(item, box) && TimeOf(item, "start_datetime") <= to && TimeOf(item, "end_datetime") >= from)
            .OrderByDescending(KeyOf, StringComparer.Ordinal)
            .ToList();
        if (dialect.OldestFirst)
        {
            matches.Reverse();
        }

        limit = Math.Min(limit, LargestPage);
        var skipped = CountBefore(query.GetValueOrDefault(dialect.Cursor), matches, limit);
        var page = matches.Skip(skipped).Take(limit).ToList();
        if (page.Count > FailsAbove)
        {
            return GatewayError;
        }

        List<object> links = [new { rel = "root", href = Url }];
        if (dialect.LinksPastTheEnd ? page.Count > 0 : skipped + limit < matches.Count)
        {
            links.Add(NextLink(query, body, dialect.Cursor switch
            {
                "_o" => skipped + limit,
                "page" => (skipped / limit) + 2,
                _ => (JsonNode)KeyOf(page[^1]),
            }));
        }

        var features = page.Select(item => Serve(item, query.GetValueOrDefault("access_token")));
        return Reply.Json(200, new { type = "FeatureCollection", features, links }) with { Type = "application/geo+json" };
    }

    private int CountBefore(string? cursor, List<JsonObject> matches, int limit) => (cursor, dialect.Cursor) switch
    {
        (null, _) => 0,
        (_, "_o") => int.Parse(cursor, provider: null),
        (_, "page") => (int.Parse(cursor, provider: null) - 1) * limit,
        _ => matches.Count(item => string.CompareOrdinal(KeyOf(item), cursor) >= 0),
    };

    private object NextLink(Dictionary<string, string> query, JsonObject? body, JsonNode cursor)
    {
        if (body is null || dialect.AfterPost == NextAfterPost.Get)
        {
            return new { rel = "next", href = SearchUrl(new(query) { [dialect.Cursor] = $"{cursor}" }) };
        }

        var merge = dialect.AfterPost == NextAfterPost.Merge;
        var next = merge ? [] : body;
        next[dialect.Cursor] = cursor;
        return new { rel = "next", href = $"{Url}/search", method = "POST", merge, body = next };
    }

    private string SearchUrl(Dictionary<string, string> query) =>
        $"{Url}/search?{string.Join('&', query.Select(pair => $"{pair.Key}={Uri.EscapeDataString(pair.Value)}"))}";

    private JsonNode Serve(JsonObject stored, string? accessToken)
    {
        var item = stored.DeepClone();
        var collection = $"{Url}/collections/{item["collection"]}";
        item["links"] = new JsonArray(
            new JsonObject { ["rel"] = "self", ["href"] = $"{collection}/items/{item["id"]}" },
            new JsonObject { ["rel"] = "collection", ["href"] = collection });
        if (AccessToken is not null && accessToken is not null)
        {
            foreach (var link in item["assets"]!.AsObject().Select(asset => asset.Value).Concat(item["links"]!.AsArray()))
            {
                link!["href"] = $"{link["href"]}?access_token={Uri.EscapeDataString(accessToken)}";
            }
        }

        return item;
    }

    private object LandingPage() => new
    {
        type = "Catalog",
        stac_version = "1.0.0",
        id = "mock",
        description = "Synthetic",
        conformsTo = new[] { "https://api.stacspec.org/v1.0.0/core", "https://api.stacspec.org/v1.0.0/item-search" },
        links = new[] { new { rel = "search", type = "application/geo+json", href = $"{Url}/search" } },
    };

    private Reply Error(int status, string message) => Reply.Json(status, dialect.Error(message));

    private static object Describe(string id) => new { type = "Collection", stac_version = "1.0.0", id };

    private double[]? ParseBox(string text)
    {
        var box = text.Split(',').Select(part => double.TryParse(part, out var number) ? number : double.NaN).ToArray();
        if (box is not [>= -180 and <= 180, >= -90, >= -180 and <= 180, <= 90] || box[0] == box[2] || box[1] >= box[3])
        {
            return null;
        }

        return (box[0] > box[2], dialect.Across180) switch
        {
            (true, Across180.Refused) => null,
            (true, Across180.TurnedInsideOut) => [box[2], box[1], box[0], box[3]],
            _ => box,
        };
    }

    private static (DateTimeOffset From, DateTimeOffset To)? ParsePeriod(string text)
    {
        if (text.Split('/') is not [var start, var end] || !Instant().IsMatch(start) || !Instant().IsMatch(end))
        {
            return null;
        }

        var from = start == ".." ? DateTimeOffset.MinValue : DateTimeOffset.Parse(start, CultureInfo.InvariantCulture);
        var to = end == ".." ? DateTimeOffset.MaxValue : DateTimeOffset.Parse(end, CultureInfo.InvariantCulture);
        return from < to ? (from, to) : null;
    }

    private static bool Touches(JsonObject item, double[] box)
    {
        var own = item["bbox"]!.AsArray().GetValues<double>().ToArray();
        var (eastOfWest, westOfEast) = (own[2] >= box[0], own[0] <= box[2]);
        return own[1] <= box[3] && own[3] >= box[1] && (box[0] < box[2] ? eastOfWest && westOfEast : eastOfWest || westOfEast);
    }

    private static DateTimeOffset TimeOf(JsonObject item, string name) =>
        DateTimeOffset.Parse($"{item["properties"]![name] ?? item["properties"]!["datetime"]}", CultureInfo.InvariantCulture);

    private static string KeyOf(JsonObject item) => $"{item["properties"]!["datetime"]},{item["id"]},{item["collection"]}";

    [GeneratedRegex(@"^(\.\.|\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d))$")]
    private static partial Regex Instant();
}
