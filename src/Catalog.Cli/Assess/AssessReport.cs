using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Clouds;
using Catalog.Domain.Imaging;
using Catalog.Domain.Providers;
using Catalog.Domain.Quality;

namespace Catalog.Cli.Assess;

/// <summary>Prints each file's result as soon as it is known: a row of a table, or a line of JSON.</summary>
internal sealed class AssessReport(TextWriter output, TextWriter errors, bool asJson)
{
    private const string Header =
        "   P %    K % Printed K  Clouds Shadow % Snow % Clear plots %  Suitability  Format            File";
    private const string Prefix = QualityProperties.Prefix;

    private bool _hasHeader;

    public bool HasFailures { get; private set; }

    public void Add(Assessment assessment)
    {
        if (assessment.Error is { } error)
        {
            HasFailures = true;
            errors.WriteLine($"catalog: {assessment.Path}: {InOptions(error)}");
        }

        foreach (var warning in assessment.Warnings)
        {
            errors.WriteLine($"catalog: {assessment.Path}: warning {warning}: {InOptions(QualityWarnings.Explain(warning))}");
        }

        if (asJson)
        {
            WriteJson(assessment.ToJson());
            return;
        }

        if (assessment.Clouds is { } clouds)
        {
            WriteRow(clouds.Measures, assessment.Format ?? "(estimated)", assessment.Path);
        }

        if (assessment.Estimate is { } estimate)
        {
            var bands = estimate.Bands.Select(band => band.CommonName());
            var source = estimate.Bands.Count > 0 ? string.Join(", ", bands) : "a picture";
            output.WriteLine($"\nEstimated from {source}, with {estimate.Confidence} confidence. {estimate.Reason}".TrimEnd());
        }

        if (assessment.Image is { } image)
        {
            WriteScores(image.ToProperties());
        }
    }

    /// <summary>Messages name the fields of an upload, which are options here.</summary>
    private static string InOptions(string message) => message
        .Replace("mask_format", "--format")
        .Replace("mask_band (--mask-band)", "--mask-band")
        .Replace("mask_band", "--mask-band");

    private void WriteRow(CloudMeasures measures, string format, string path)
    {
        if (!_hasHeader)
        {
            output.WriteLine(Header);
            _hasHeader = true;
        }

        var clearPlots = measures.ClearPlotPercent?.ToString("F2", null) ?? "-";
        output.WriteLine(
            $"{measures.CloudPercent,6:F2} {measures.Concentration,6:F2} {measures.PrintedConcentration,9:F2} "
            + $"{measures.Objects,7} {measures.ShadowPercent,8:F2} {measures.SnowPercent,6:F2} {clearPlots,13}  "
            + $"{measures.Suitability,-11}  {format,-16}  {path}");
    }

    /// <summary>A line for each image metric: its value, or the reason why it has none.</summary>
    private void WriteScores(JsonObject properties)
    {
        var isCalibrated = properties[$"{Prefix}mos_calibrated"]?.GetValueKind() == JsonValueKind.True;
        output.WriteLine();
        foreach (var (name, value) in properties.Where(pair => pair.Value?.GetValueKind() is null or JsonValueKind.Number))
        {
            var label = name[Prefix.Length..];
            var caveat = label == "npbm" ? " (approximate)" : label == "mos" && !isCalibrated ? " (uncalibrated)" : "";
            var text = value is null
                ? $"- ({properties[ImageMetrics.Reasons.Name]?[name]})"
                : $"{double.Parse(value.ToJsonString(), provider: null):G6}{caveat}";
            output.WriteLine($"{label,-18} {text}");
        }
    }

    /// <summary>Through a writer, because starting the serializer would take a tenth of a short run.</summary>
    private void WriteJson(JsonObject line)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            line.WriteTo(json);
        }

        output.WriteLine(Encoding.UTF8.GetString(buffer.WrittenSpan));
    }
}
