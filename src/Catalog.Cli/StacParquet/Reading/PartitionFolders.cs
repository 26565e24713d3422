using System.Globalization;
using System.Text.Json.Nodes;

namespace Catalog.Cli.StacParquet.Reading;

/// <summary>A partitioned dataset moves columns out of its files, into folders named like platform=landsat-8.</summary>
internal static class PartitionFolders
{
    /// <summary>The values that the folders right above a file give its rows. Whole numbers are numbers, the rest text.</summary>
    public static Dictionary<string, JsonNode> ValuesFor(string path)
    {
        var values = new Dictionary<string, JsonNode>();
        var folder = Path.GetDirectoryName(path);
        for (; Path.GetFileName(folder)?.Split('=') is [{ Length: > 0 } key, var escaped]; folder = Path.GetDirectoryName(folder))
        {
            if (escaped is "__HIVE_DEFAULT_PARTITION__" or "NULL")
            {
                continue;
            }

            var text = Uri.UnescapeDataString(escaped);
            var isNumber = long.TryParse(text, CultureInfo.InvariantCulture, out var number) && $"{number}" == text
                && !ItemLayout.IsReserved(key);
            values.TryAdd(Uri.UnescapeDataString(key), isNumber ? JsonNode.Parse(text)! : JsonValue.Create(text));
        }

        return values;
    }
}
