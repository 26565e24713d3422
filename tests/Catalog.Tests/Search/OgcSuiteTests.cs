using System.Globalization;
using System.Text.Json.Nodes;
using Catalog.Testing;
using Catalog.Tests.Support;

namespace Catalog.Tests.Search;

/// <summary>
/// The abstract test suite of OGC CQL2 1.0, whose tables give the count that each filter has on Natural Earth data.
/// </summary>
public sealed class OgcSuiteTests : SearchTest
{
    private const string Places = "ne_110m_populated_places_simple";

    /// <summary>
    /// Rows whose published count, 2, is not what the published data holds: Chengdu, Chicago and Chișinău. They are all of the
    /// accent-insensitive class, which we therefore do not declare.
    /// </summary>
    private static readonly Dictionary<string, int> Errata = new()
    {
        ["ACCENTI(name) LIKE accenti('Ch%')"] = 3,
        ["ACCENTI(CASEI(name)) LIKE accenti(casei('Chiș%'))"] = 1,
        ["ACCENTI(CASEI(name)) LIKE accenti(casei('cHis%'))"] = 1,
    };

    [Fact]
    public async Task Every_filter_of_the_suite_has_its_expected_count()
    {
        var rows = Directory.GetFiles(SharedData.PathOf("stac/cql2/ogc/ats"))
            .SelectMany(File.ReadLines)
            .SelectMany(ReadRow)
            .ToList();
        foreach (string layer in rows.Select(row => row.Layer).Distinct())
        {
            await Client.LoadAsync($"{Collection}-{layer}", await ReadLayerAsync(layer));
        }

        List<string> wrong = [];
        foreach (var (layer, filter, published) in rows)
        {
            var page = await Client.GetJsonAsync(
                $"collections/{Collection}-{layer}/items?limit=1&count=true&fields=id&{Filter(filter)}");
            if ((int)page["numberMatched"]! != Errata.GetValueOrDefault(filter, published))
            {
                wrong.Add($"{filter} matches {page["numberMatched"]}, not {published}");
            }
        }

        Assert.Equal(351, rows.Count);
        Assert.True(wrong.Count == 0, string.Join('\n', wrong));
    }

    /// <summary>A table row of AsciiDoc names a layer and a filter, or holds four filters for one fixed combination.</summary>
    private static IEnumerable<(string Layer, string Filter, int Count)> ReadRow(string line)
    {
        string[] cells = [.. line.Split('|', StringSplitOptions.TrimEntries).Select(cell => cell.Replace("\\", ""))];
        if (!line.StartsWith('|') || !int.TryParse(cells[^1], CultureInfo.InvariantCulture, out int count))
        {
            return [];
        }

        return cells.Where(cell => cell.StartsWith('`')).Select(cell => cell.Trim('`')).ToArray() switch
        {
            [var filter] => [(cells[^3], filter, count)],
            [var p1, var p2, var p3, var p4] =>
                [(Places, $"(NOT ({p2}) AND {p1}) OR ({p3} and {p4}) or not ({p1} OR {p4})", count)],
            _ => [],
        };
    }

    private async Task<IEnumerable<JsonNode>> ReadLayerAsync(string layer)
    {
        string file = Folder.File($"{layer}.json");
        string source = SharedData.PathOf("stac/cql2/ogc/data/ne110m4cql2.gpkg");
        await Programs.OutputAsync("ogr2ogr", "-f", "GeoJSON", "-lco", "SIGNIFICANT_FIGURES=17", file, source, layer);
        return JsonNode.Parse(await File.ReadAllTextAsync(file))!["features"]!.AsArray().Select(ToItem);
    }

    private static JsonNode ToItem(JsonNode? feature, int index)
    {
        var item = Shaped($"f{index}", feature!["geometry"]!.DeepClone());
        item["properties"] = feature["properties"]!.DeepClone();
        return item.With("datetime", "2024-01-01T00:00:00Z");
    }
}
