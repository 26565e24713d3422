using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Imaging.Pixels;

namespace Catalog.Cli.Compare;

internal static class Printing
{
    private static readonly JsonSerializerOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static void WriteJson(this TextWriter output, JsonObject json) => output.WriteLine(json.ToJsonString(Readable));

    /// <summary>A line for each score: its name, and its value or the reason why it has none.</summary>
    public static void WriteScores(this TextWriter output, IEnumerable<(string Name, Score Score)> scores)
    {
        foreach (var (name, score) in scores)
        {
            output.WriteLine($"{name,-14} {score.Value?.ToString("G6", CultureInfo.InvariantCulture) ?? $"- ({score.Reason})"}");
        }
    }
}
