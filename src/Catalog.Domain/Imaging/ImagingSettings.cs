using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Imaging.Compression;
using Catalog.Domain.Imaging.Loss;
using Catalog.Domain.Imaging.Perceived;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Text;

namespace Catalog.Domain.Imaging;

/// <summary>How the images of a collection are read and measured. A member that is left out takes its default.</summary>
public sealed record ImagingSettings
{
    public static ImagingSettings Default { get; } = new();

    /// <summary>The metrics to run, by name; null for all. The thumbnail is always made.</summary>
    public IReadOnlyList<string>? Metrics { get; init; }

    /// <summary>Which one or three bands of a multi-band file to read, counting from 1, red first.</summary>
    public IReadOnlyList<int>? Bands { get; init; }

    /// <summary>The sample values that become 0 and 255. Null chooses by the product, or else by the data's depth.</summary>
    public ValueRange? Range { get; init; }

    /// <summary>The value of missing samples, in place of the file's own tag.</summary>
    public double? Nodata { get; init; }

    /// <summary>
    /// Whether compression and perceived quality are judged on the cloud-free ground alone, where there is a mask.
    /// </summary>
    public bool ExcludeClouds { get; init; }

    public DataLossOptions DataLoss { get; init; } = new();

    /// <summary>How far compression may move the logarithm of each of the seven Hu invariants.</summary>
    public IReadOnlyList<double> Tolerances { get; init; } = HuInvariants.DefaultTolerances;

    /// <summary>For each codec, a setting or null for each bin of the inter-pixel coefficient.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<int?>>? CompressionTable { get; init; }

    /// <summary>Weights fitted to the collection's own ratings. Null gives the uncalibrated score.</summary>
    public MosWeights? MosWeights { get; init; }

    public static ImagingSettings Parse(string json)
    {
        try
        {
            var settings = JsonSerializer.Deserialize<ImagingSettings>(json, ImagingJson.Options) ?? throw new JsonException();
            return settings.Validated();
        }
        catch (JsonException error)
        {
            var members = string.Join(", ", ImagingJson.ToNode(Default)!.AsObject().Select(member => member.Key));
            var field = error.Path is ['$', '.', .. var path] ? path : "settings";
            throw new InputException(
                field,
                $"{Quoting.Quote(field)} is unknown, incomplete or of the wrong type. "
                + $"Imaging settings are a JSON object with: {members}.");
        }
    }

    /// <summary>Only the members that differ from the defaults, so that adding a setting makes no stored result stale.</summary>
    public string ToJson()
    {
        JsonObject all = ImagingJson.ToNode(this)!.AsObject(), defaults = ImagingJson.ToNode(Default)!.AsObject();
        foreach (var (name, _) in defaults.Where(member => JsonNode.DeepEquals(member.Value, all[member.Key])))
        {
            all.Remove(name);
        }

        return all.ToJsonString();
    }

    /// <summary>These settings with some members replaced. A null member goes back to its default.</summary>
    public ImagingSettings Patched(JsonObject changes)
    {
        var merged = JsonNode.Parse(ToJson())!.AsObject();
        var defaults = ImagingJson.ToNode(Default)!;
        foreach (var (name, value) in changes)
        {
            merged[name] = (value ?? defaults[name])?.DeepClone();
        }

        return Parse(merged.ToJsonString());
    }

    /// <summary>Only what decides the pixels that are read, which is all that an estimated mask depends on.</summary>
    public ImagingSettings ForReading() => new() { Bands = Bands, Range = Range, Nodata = Nodata };

    /// <exception cref="InputException">A member is out of range.</exception>
    public ImagingSettings Validated()
    {
        var names = ImageMetrics.Optional.Select(metric => metric.Name).ToList();
        Require(Metrics?.All(names.Contains) ?? true, "metrics", $"a list from: {string.Join(", ", names)}");
        Require(Bands is null or [> 0] or [> 0, > 0, > 0], "bands", "one or three band numbers, from 1");
        Require(Range is null || Range.Max - Range.Min is > 0 and < double.PositiveInfinity, "range", "a min and a greater max");
        Require(Nodata is null || double.IsFinite(Nodata.Value), "nodata", "a finite number");
        Require(DataLoss.Ratio is > 1 and <= 256, "data_loss.ratio", "above 1 and at most 256");
        Require(
            Tolerances.Count == HuInvariants.Count && Tolerances.All(tolerance => tolerance is > 0 and <= 1000),
            "tolerances",
            "seven numbers above 0 and at most 1000");
        Require(Math.Abs(MosWeights?.Predict(new(1, 1, 1, 1, 1)) ?? 0) < 1e12, "mos_weights", "finite numbers");
        foreach (var (name, bins) in CompressionTable?.AsEnumerable() ?? [])
        {
            var codec = Codec.All.FirstOrDefault(codec => codec.Name == name);
            Require(codec is not null, "compression_table", "an object with the members jpeg and jpeg2000");
            Require(
                bins?.Count == Compression.CompressionTable.Bins
                    && bins.All(bin => bin is null || codec!.Settings.Contains(bin.Value)),
                $"compression_table.{name}",
                $"five values, each null or one of {string.Join(", ", codec!.Settings)}");
        }

        return this;
    }

    /// <summary>The calibrated setting for an image, or null if the full test must decide.</summary>
    public int? LookUp(Codec codec, double? interpixel) => interpixel is { } value
        ? CompressionTable?.GetValueOrDefault(codec.Name)?[Compression.CompressionTable.BinOf(value)]
        : null;

    private static void Require(bool holds, string field, string rule)
    {
        if (!holds)
        {
            throw new InputException(field, $"The setting {field} must be {rule}.");
        }
    }
}
