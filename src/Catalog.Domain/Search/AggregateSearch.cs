using System.Text.Json;
using Catalog.Domain.Text;

namespace Catalog.Domain.Search;

/// <summary>A request to count the scenes that a search matches, in groups.</summary>
internal sealed record AggregateSearch(SceneSearch Search, IReadOnlyList<string> Names)
{
    /// <summary>The side of a cell of the P × K histogram, in points.</summary>
    public double HistogramStep { get; private init; }

    /// <summary>The side of a cell of the map grid, in degrees.</summary>
    public double GridStep { get; private init; }

    /// <summary>day, week, month or year.</summary>
    public string TimeStep { get; private init; } = "";

    /// <param name="known">The aggregations that can be asked for. The first is the default.</param>
    public static AggregateSearch FromJson(JsonElement body, IReadOnlyList<string> known)
    {
        var search = new SceneSearch(body, SearchParameters.Aggregate);
        if (search.UsesAoi)
        {
            throw new InputException(
                "filter", "aoi: properties cannot be aggregated. Use /search with count=true to count by them.");
        }

        string[] names = body.Member("aggregations")?.Texts("aggregations") is { Length: > 0 } asked ? asked : [known[0]];
        if (names.Except(known).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                "aggregations", $"Unknown aggregation {Quoting.Quote(unknown)}. {ErrorHints.Suggest(unknown, known)}");
        }

        return new AggregateSearch(search, [.. names.Distinct()])
        {
            HistogramStep = ReadStep(body, "p_k_frequency_interval", least: 1, greatest: 100) ?? 5,
            GridStep = ReadStep(body, "centroid_grid_frequency_interval", least: 0.01, greatest: 90) ?? 1,
            TimeStep = ReadTimeStep(body, "datetime_frequency_interval"),
        };
    }

    private static double? ReadStep(JsonElement body, string name, double least, double greatest)
    {
        double? step = body.Member(name)?.Number(name);
        return step < least || step > greatest
            ? throw new InputException(name, $"{name} must be from {least} to {greatest}, not {step}.")
            : step;
    }

    private static string ReadTimeStep(JsonElement body, string name) => (body.Member(name)?.Text(name) ?? "month") switch
    {
        ("day" or "week" or "month" or "year") and var step => step,
        var other => throw new InputException(name, $"{name} must be day, week, month or year, not {Quoting.Quote(other)}."),
    };
}
