using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Clouds;

namespace Catalog.Cli.Assess;

/// <summary>Prints each file's result as soon as it is known: a row of a table, or a line of JSON.</summary>
internal sealed class AssessReport(TextWriter output, TextWriter errors, bool asJson)
{
    private bool _hasHeader;

    public bool HasFailures { get; private set; }

    public void Add(Assessment assessment)
    {
        if (assessment.Measures is not { } measures)
        {
            AddFailure(assessment.Path, assessment.Error);
        }
        else if (asJson)
        {
            WriteJson(assessment.Path, [new("quality:status", "done"), new("quality:mask_format", assessment.Format), .. measures.ToProperties()]);
        }
        else
        {
            WriteRow(assessment, measures);
        }
    }

    private void AddFailure(string path, string? error)
    {
        HasFailures = true;
        errors.WriteLine($"catalog: {path}: {error?.Replace("mask_format", "--format")}");
        if (asJson)
        {
            WriteJson(path, [new("quality:status", "failed"), new("quality:error", error)]);
        }
    }

    private void WriteRow(Assessment assessment, CloudMeasures measures)
    {
        if (!_hasHeader)
        {
            output.WriteLine($"{"P %",6} {"K %",6} {"Printed K",9} {"Clouds",7} {"Shadow %",8} {"Snow %",6} {"Clear plots %",13}  "
                + $"{"Suitability",-11}  {"Format",-16}  File");
            _hasHeader = true;
        }

        output.WriteLine(
            $"{measures.CloudPercent,6:F2} {measures.Concentration,6:F2} {measures.PrintedConcentration,9:F2} {measures.Objects,7} "
            + $"{measures.ShadowPercent,8:F2} {measures.SnowPercent,6:F2} {measures.ClearPlotPercent?.ToString("F2", null) ?? "-",13}  "
            + $"{measures.Suitability,-11}  {assessment.Format,-16}  {assessment.Path}");
    }

    private void WriteJson(string path, IEnumerable<KeyValuePair<string, JsonNode?>> properties)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            new JsonObject([new("path", path), .. properties]).WriteTo(json);
        }

        output.WriteLine(Encoding.UTF8.GetString(buffer.WrittenSpan));
    }
}
