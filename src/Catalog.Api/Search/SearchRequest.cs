using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Api.Http;
using Catalog.Domain;
using Catalog.Domain.Search;
using Catalog.Domain.Text;
using Microsoft.AspNetCore.WebUtilities;

namespace Catalog.Api.Search;

/// <summary>A search as it arrived, by GET or POST: what it asks for, and how to ask the same for another page.</summary>
/// <param name="Body">The search as the body of a POST.</param>
/// <param name="Url">The route's public URL, with no query string.</param>
internal sealed record SearchRequest(JsonElement Body, string Url, IReadOnlyList<KeyValuePair<string, string>> Query, bool IsPost)
{
    private const string Token = "token";

    public bool WantsCsv { get; private init; }

    /// <summary>CSV has only a Link header for its next page, so a POST may carry its token in the URL too.</summary>
    public string? TokenInUrl => IsPost ? Query.FirstOrDefault(pair => pair.Key == Token).Value : null;

    public static async Task<SearchRequest> ReadAsync(HttpRequest request, SearchParameters parameters, string url)
    {
        List<KeyValuePair<string, string>> query = [];
        foreach (var pair in new QueryStringEnumerable(request.QueryString.Value))
        {
            query.Add(new(pair.DecodeName().ToString(), pair.DecodeValue().ToString()));
        }

        bool isPost = HttpMethods.IsPost(request.Method);
        bool wantsCsv = CsvFormat.IsWanted(request);
        if (wantsCsv && parameters != SearchParameters.Scenes && request.Query.ContainsKey(CsvFormat.Parameter))
        {
            throw new InputException(CsvFormat.Parameter, "Only scenes come as CSV.");
        }

        var searched = query.Where(pair => pair.Key != CsvFormat.Parameter);
        if (isPost && searched.FirstOrDefault(pair => pair.Key != Token).Key is { } stray)
        {
            throw new InputException(
                stray, $"A POST takes its parameters in its JSON body, but {Quoting.Quote(stray)} is in the URL.");
        }

        var body = isPost ? await ReadBodyAsync(request) : parameters.BodyOf(searched);
        return new SearchRequest(body, url, query, isPost) { WantsCsv = wantsCsv };
    }

    public string UrlOfPage(string token) => WithQuery(Query.Where(pair => pair.Key != Token).Append(new(Token, token)));

    /// <summary>The root, self, next and prev links of a page.</summary>
    public JsonArray PageLinks(Links links, (string? Previous, string? Next) tokens, string mediaType)
    {
        JsonArray all = [Links.Link("root", links.To()), Links.Link("self", WithQuery(Query), mediaType)];
        if (tokens.Next is { } next)
        {
            all.Add(LinkToPage("next", next, mediaType));
        }

        if (tokens.Previous is { } previous)
        {
            all.Add(LinkToPage("prev", previous, mediaType));
        }

        return all;
    }

    private JsonObject LinkToPage(string rel, string token, string mediaType)
    {
        var link = Links.Link(rel, IsPost ? Url : UrlOfPage(token), mediaType);
        link["method"] = IsPost ? HttpMethods.Post : HttpMethods.Get;
        if (IsPost)
        {
            // The whole body, because not every client knows how to merge.
            var body = JsonObject.Create(Body)!;
            body[Token] = token;
            link["body"] = body;
        }

        return link;
    }

    private string WithQuery(IEnumerable<KeyValuePair<string, string>> query) => Url + string.Concat(
        query.Select((pair, i) => $"{(i == 0 ? '?' : '&')}{Uri.EscapeDataString(pair.Key)}={Uri.EscapeDataString(pair.Value)}"));

    private static async Task<JsonElement> ReadBodyAsync(HttpRequest request)
    {
        byte[] bytes = await request.Body.ReadAllAsync(SearchLimits.BodyBytes, "body", request.HttpContext.RequestAborted);
        return SearchParameters.ParseJson(bytes.Length == 0 ? "{}" : TextDecoder.Decode(bytes, "body"), "body");
    }
}
