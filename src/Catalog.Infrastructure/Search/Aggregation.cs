using System.Globalization;
using System.Text.Json.Nodes;
using Catalog.Domain.Search;

namespace Catalog.Infrastructure.Search;

/// <summary>A way to sum up the scenes of a search. Adding one means adding a line to <see cref="All"/>.</summary>
public abstract record Aggregation(string Name, string DataType, string Description)
{
    public static IReadOnlyList<Aggregation> All { get; } =
    [
        new SingleValue("total_count", "integer", "The number of scenes.", "count(*)"),
        new SingleValue("datetime_min", "datetime", "The earliest start of a scene.", "min(s.start_time)"),
        new SingleValue("datetime_max", "datetime", "The latest start of a scene.", "max(s.start_time)"),
        Terms("collection_frequency", "Scenes by collection.", "s.collection_id"),
        Terms("platform_frequency", "Scenes by platform.", "s.properties ->> 'platform'"),
        Terms("suitability_frequency", "Measured scenes by quality:suitability.", "s.suitability"),
        Terms("status_frequency", "Scenes by quality:status.", "s.status"),
        new Frequency("datetime_frequency", "Scenes by UTC month, or by datetime_frequency_interval.", TimeKey, TimeBucket),
        new Frequency(
            "cloud_cover_frequency",
            "Scenes by eo:cloud_cover, in steps of 10 points.",
            _ => [Cell("s.cloud_cover", 0, 100, 10)],
            (_, cell) => RangeBucket(Edges(cell[0], 0, 100, 10))),
        new Frequency(
            "p_k_frequency",
            "Measured scenes by P and K, in square cells of p_k_frequency_interval points.",
            request => [Cell("s.cloud_percent", 0, 100, request.HistogramStep), Cell("s.cloud_concentration", 0, 100, request.HistogramStep)],
            (request, cell) => HistogramBucket(Edges(cell[0], 0, 100, request.HistogramStep), Edges(cell[1], 0, 100, request.HistogramStep))),
        new Frequency(
            "centroid_grid_frequency",
            "Scenes by where their centres are, in square cells of centroid_grid_frequency_interval degrees.",
            request => [Cell("s.centre_x", -180, 180, request.GridStep), Cell("s.centre_y", -90, 90, request.GridStep)],
            (request, cell) => GridBucket(Edges(cell[0], -180, 180, request.GridStep), Edges(cell[1], -90, 90, request.GridStep))),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(aggregation => aggregation.Name)];

    private static Frequency Terms(string name, string description, string sql) =>
        new(name, description, _ => [sql], (_, key) => NewBucket((string)key[0], "string"));

    /// <summary>The step is one of four words, which <see cref="AggregateSearch"/> has checked.</summary>
    private static string[] TimeKey(AggregateSearch request) => [$"date_trunc('{request.TimeStep}', s.start_time at time zone 'UTC')"];

    private static JsonObject TimeBucket(AggregateSearch request, object[] key) =>
        NewBucket($"{(DateTime)key[0]:s}Z", $"interval_{request.TimeStep}");

    /// <summary>The index of the cell that a value is in. The last cell also holds the end of the range.</summary>
    private static string Cell(string column, double from, double to, double step) => string.Create(
        CultureInfo.InvariantCulture,
        $"(case when {column} >= {to} then {Math.Ceiling((to - from) / step) - 1} else floor(({column}::float8 - ({from})) / {step})::int end)");

    private static (double From, double To) Edges(object cell, double from, double to, double step) =>
        (Math.Round(from + ((int)cell * step), 9), Math.Min(to, Math.Round(from + (((int)cell + 1) * step), 9)));

    private static JsonObject RangeBucket((double From, double To) range) =>
        NewBucket(Label(range), "numeric", ("from", range.From), ("to", range.To));

    private static JsonObject HistogramBucket((double From, double To) p, (double From, double To) k) =>
        NewBucket($"{Label(p)},{Label(k)}", "numeric", ("p_from", p.From), ("p_to", p.To), ("k_from", k.From), ("k_to", k.To));

    private static JsonObject GridBucket((double From, double To) x, (double From, double To) y) => NewBucket(
        string.Create(CultureInfo.InvariantCulture, $"{x.From},{y.From},{x.To},{y.To}"),
        "string",
        ("bbox", new JsonArray(x.From, y.From, x.To, y.To)));

    private static string Label((double From, double To) range) => string.Create(CultureInfo.InvariantCulture, $"{range.From}-{range.To}");

    private static JsonObject NewBucket(string key, string dataType, params (string Name, JsonNode Value)[] members)
    {
        var bucket = new JsonObject { ["key"] = key, ["data_type"] = dataType };
        foreach (var (name, value) in members)
        {
            bucket[name] = value;
        }

        return bucket;
    }
}

internal sealed record SingleValue(string Name, string DataType, string Description, string Sql) : Aggregation(Name, DataType, Description);

/// <param name="Keys">The SQL values that scenes are grouped by.</param>
/// <param name="Bucket">Describes the group that has these values.</param>
internal sealed record Frequency(
    string Name, string Description, Func<AggregateSearch, string[]> Keys, Func<AggregateSearch, object[], JsonObject> Bucket)
    : Aggregation(Name, "frequency_distribution", Description);
