using System.Text.Json.Nodes;
using Catalog.Domain.Search;
using static System.FormattableString;

namespace Catalog.Infrastructure.Search;

/// <summary>A way to sum up the scenes of a search. Adding one means adding an entry to <see cref="All"/>.</summary>
internal abstract record Aggregation(string Name, string DataType, string Description)
{
    private static readonly Axis CloudCover = new("s.cloud_cover", 0, 100, _ => 10);
    private static readonly Axis P = new("s.cloud_percent", 0, 100, request => request.HistogramStep);
    private static readonly Axis K = new("s.cloud_concentration", 0, 100, request => request.HistogramStep);
    private static readonly Axis Longitude = new("s.centre_x::float8", -180, 180, request => request.GridStep);
    private static readonly Axis Latitude = new("s.centre_y::float8", -90, 90, request => request.GridStep);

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
        Cells("cloud_cover_frequency", "Scenes by eo:cloud_cover, in steps of 10 points.", RangeBucket, CloudCover),
        Cells("p_k_frequency", "Measured scenes by P and K, in cells of p_k_frequency_interval points.", HistogramBucket, P, K),
        Cells(
            "centroid_grid_frequency",
            "Scenes by where their centres are, in cells of centroid_grid_frequency_interval degrees.",
            GridBucket,
            Longitude,
            Latitude),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(aggregation => aggregation.Name)];

    private static Frequency Terms(string name, string description, string sql) =>
        new(name, description, _ => [sql], (_, key) => new() { ["key"] = (string)key[0], ["data_type"] = "string" });

    private static Frequency Cells(string name, string description, Func<Cell[], JsonObject> bucket, params Axis[] axes) => new(
        name,
        description,
        request => [.. axes.Select(axis => axis.CellIndex(request))],
        (request, indices) => bucket([.. axes.Zip(indices, (axis, index) => axis.CellAt((int)index, request))]));

    /// <summary>The step is one of four words, which <see cref="AggregateSearch"/> has checked.</summary>
    private static string[] TimeKey(AggregateSearch request) =>
        [$"date_trunc('{request.TimeStep}', s.start_time at time zone 'UTC')"];

    private static JsonObject TimeBucket(AggregateSearch request, object[] key) =>
        new() { ["key"] = $"{(DateTime)key[0]:s}Z", ["data_type"] = $"interval_{request.TimeStep}" };

    private static JsonObject RangeBucket(Cell[] cells) =>
        new() { ["key"] = cells[0].Label, ["data_type"] = "numeric", ["from"] = cells[0].From, ["to"] = cells[0].To };

    private static JsonObject HistogramBucket(Cell[] cells) => new()
    {
        ["key"] = $"{cells[0].Label},{cells[1].Label}",
        ["data_type"] = "numeric",
        ["p_from"] = cells[0].From,
        ["p_to"] = cells[0].To,
        ["k_from"] = cells[1].From,
        ["k_to"] = cells[1].To,
    };

    private static JsonObject GridBucket(Cell[] cells) => new()
    {
        ["key"] = Invariant($"{cells[0].From},{cells[1].From},{cells[0].To},{cells[1].To}"),
        ["data_type"] = "string",
        ["bbox"] = new JsonArray(cells[0].From, cells[1].From, cells[0].To, cells[1].To),
    };

    private readonly record struct Cell(double From, double To)
    {
        public string Label => Invariant($"{From}-{To}");
    }

    /// <summary>A range cut into cells. Each holds its lower edge, and the last also the end of the range.</summary>
    private sealed record Axis(string Column, double From, double To, Func<AggregateSearch, double> Step)
    {
        public string CellIndex(AggregateSearch request)
        {
            double step = Step(request);
            double last = Math.Ceiling((To - From) / step) - 1;
            return Invariant($"(case when {Column} >= {To} then {last} else floor(({Column} - ({From})) / {step})::int end)");
        }

        public Cell CellAt(int index, AggregateSearch request)
        {
            double Edge(int cell) => Math.Min(To, Math.Round(From + (cell * Step(request)), 9));
            return new Cell(Edge(index), Edge(index + 1));
        }
    }
}

internal sealed record SingleValue(string Name, string DataType, string Description, string Sql)
    : Aggregation(Name, DataType, Description);

/// <param name="Keys">The SQL values that scenes are grouped by.</param>
/// <param name="Bucket">Describes the group that has these values.</param>
internal sealed record Frequency(
    string Name, string Description, Func<AggregateSearch, string[]> Keys, Func<AggregateSearch, object[], JsonObject> Bucket)
    : Aggregation(Name, "frequency_distribution", Description);
