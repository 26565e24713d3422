using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Catalog.Cli.Remote;
using Catalog.Domain.Items;
using Catalog.Domain.Text;

namespace Catalog.Cli.Export;

/// <summary>Pages through a collection, and gives each Item as it is served.</summary>
internal sealed class Exporter(ServiceClient service, string collection, string? search, ExportedFiles? files)
{
    private const int PageSize = 500;

    private long? _matched;

    /// <summary>How many Items have been read.</summary>
    public long Count { get; private set; }

    /// <summary>From 0 to 1; null when the service has not said how many there are.</summary>
    public double? Done => _matched > 0 ? Math.Min(1, (double)Count / _matched.Value) : null;

    private string Route => $"collections/{Uri.EscapeDataString(collection)}";

    public Task<JsonNode> GetCollectionAsync(CancellationToken cancellation) => service.GetAsync(Route, cancellation);

    /// <returns>Each Item as one line of UTF-8.</returns>
    public async IAsyncEnumerable<byte[]> ReadAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        // A page of one comes with a count, unless counting is slow.
        _matched = (long?)(await GetPageAsync(FirstQuery(limit: 1), cancellation))["numberMatched"];
        for (var query = FirstQuery(PageSize); query is not null;)
        {
            var page = await GetPageAsync(query, cancellation);
            foreach (var item in page.ArrayAt("features").OfType<JsonObject>())
            {
                if (files is not null)
                {
                    await files.CopyAsync(item, cancellation);
                }

                Count++;
                yield return StacJson.ToUtf8(item);
            }

            // Only the query is taken: behind a proxy the link names another host, which our key is not for.
            var next = page.ArrayAt("links").FirstOrDefault(link => link.StringAt("rel") == "next").StringAt("href");
            query = next is null ? null : new Uri(next).Query;
        }
    }

    private string FirstQuery(int limit) => $"?limit={limit}&{search?.TrimStart('?')}".TrimEnd('&');

    private Task<JsonNode> GetPageAsync(string query, CancellationToken cancellation) =>
        service.RetryAsync(() => service.GetAsync($"{Route}/items{query}", cancellation), cancellation);
}
