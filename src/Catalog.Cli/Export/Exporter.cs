using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Cli.Remote;
using Catalog.Domain.Items;
using Catalog.Domain.Text;

namespace Catalog.Cli.Export;

/// <summary>Pages through a collection and writes each Item, as it is served, on a line.</summary>
internal sealed class Exporter(ServiceClient service, string collection, string? search, ExportedFiles? files)
{
    private const int PageSize = 500;

    /// <returns>How many Items were written.</returns>
    public async Task<long> WriteAsync(Stream output, CancellationToken cancellation)
    {
        var route = $"collections/{Uri.EscapeDataString(collection)}";
        await service.GetAsync(route, cancellation);

        long count = 0;
        await using var writer = new Utf8JsonWriter(output, StacJson.WriterOptions);
        for (var query = $"?limit={PageSize}&{search?.TrimStart('?')}".TrimEnd('&'); query is not null;)
        {
            var page = await service.RetryAsync(() => service.GetAsync($"{route}/items{query}", cancellation), cancellation);
            foreach (var item in page.ArrayAt("features").OfType<JsonObject>())
            {
                if (files is not null)
                {
                    await files.CopyAsync(item, cancellation);
                }

                item.WriteTo(writer);
                await writer.FlushAsync(cancellation);
                writer.Reset();
                output.WriteByte((byte)'\n');
                count++;
            }

            // Only the query is taken: behind a proxy the link names another host, which our key is not for.
            var next = page.ArrayAt("links").FirstOrDefault(link => link.StringAt("rel") == "next").StringAt("href");
            query = next is null ? null : new Uri(next).Query;
        }

        return count;
    }
}
