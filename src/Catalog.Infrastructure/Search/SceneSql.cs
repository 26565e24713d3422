using Catalog.Domain.Geo;
using Catalog.Domain.Quality;
using Catalog.Domain.Search;
using Catalog.Domain.Search.Cql2;

namespace Catalog.Infrastructure.Search;

/// <summary>Compiles a search to SQL over <c>scenes s</c>.</summary>
internal sealed class SceneSql
{
    /// <summary>
    /// In square degrees. Over a larger area, reading a sort's index until the page is full beats the spatial index.
    /// </summary>
    private const double SmallArea = 64;

    private static readonly SearchTable Spans = Table(end: "s.end_time");
    private static readonly SearchTable Instants = Table(end: "s.start_time");

    private readonly SearchSession _session;
    private readonly SearchTable _table;
    private readonly TimeSpan? _longestScene;

    /// <param name="longestScene">
    /// The longest span of any scene, if known. It turns "ends after" into a bound on the start, which is what the indexes hold.
    /// </param>
    internal SceneSql(SceneSearch search, SearchSession session, TimeSpan? longestScene = null)
    {
        Search = search;
        _session = session;
        _longestScene = longestScene;
        _table = (longestScene == TimeSpan.Zero ? Instants : Spans) with { Indexed = session.Indexed };
        session.Unindexed = (search.Filter?.Walk().OfType<Property>() ?? [])
            .Concat(search.Sort.Select(key => key.Property))
            .Select(property => property.Name)
            .Where(name => CanIndex(name) && !session.Indexed.Contains(name))
            .Distinct();
    }

    internal SceneSearch Search { get; }

    /// <summary>Whether a property has a column, and with it the indexes that suit it.</summary>
    internal static bool HasColumn(string property) => property == "datetime" || Spans.Columns.ContainsKey(property);

    internal static bool CanIndex(string property) =>
        !HasColumn(property) && property is not ("geom" or "footprint")
        && Queryables.Scenes.KindOf(new Property(property)) != ValueKind.Array;

    /// <summary>What to index of a property: its sort terms, which the compiled filters use too.</summary>
    internal static IEnumerable<string> ExpressionsToIndex(string name, SearchSession session)
    {
        var property = new Property(name);
        var table = Spans with { Indexed = new HashSet<string> { name }, JsonHolding = _ => JsonHolding(name)["s.".Length..] };
        var values = new ValueSql(table, session);
        return SortTerm.Of(new SortKey(property, Descending: false), Queryables.Scenes.KindOf(property), values)
            .Select(term => session.WithLiterals(term.Sql));
    }

    /// <param name="withAoi">Keeps the conditions on <c>aoi:</c> values, which only <see cref="From"/> supplies.</param>
    internal string Where(bool withAoi)
    {
        var filter = new FilterSql(_table, _session);
        List<string> conditions = [.. filter.IdsAndArea(Search), .. During(Search.Period), .. InCollections()];
        var conjuncts = Search.Filter?.Conjuncts() ?? [];
        var indexed = new IndexedFilter(_table, _session);
        conditions.AddRange(conjuncts.Where(part => withAoi || !AoiValues.AreUsedBy(part)).Select(indexed.Condition));
        return $"({string.Join(" and ", conditions.DefaultIfEmpty("true"))})";
    }

    /// <summary>
    /// A search by collection and whole-number bounds on the measures alone, restated on their step columns, which are much
    /// quicker to count. Null for any other search.
    /// </summary>
    internal string? WhereInSteps()
    {
        StepBound?[] bounds = [.. Search.Filter?.Conjuncts().Select(ToStepBound) ?? []];
        if (Search is not { Area: null, Ids: [], Period: { From: null, To: null } } || bounds is [] || bounds.Contains(null))
        {
            return null;
        }

        return SceneIndexes.ShareStepIndex([.. bounds.Select(bound => bound!.Measure)])
            ? string.Join(" and ", [.. bounds.Select(bound => bound!.Sql), .. InCollections()])
            : null;
    }

    /// <summary>
    /// The rows to search: all scenes, or those that were measured over an area, with their values as <c>aoi</c>.
    /// </summary>
    internal string From(IReadOnlyList<AoiValues>? measured)
    {
        if (measured is null)
        {
            return "scenes s";
        }

        double[][] rows = [.. measured.Select(scene => scene.Values())];
        var columns = AoiValues.Queryables.Select((_, i) => _session.Bind(rows.Select(row => row[i]).ToArray()));
        string keys = _session.Bind(measured.Select(scene => scene.Key).ToArray());
        string names = string.Join(", ", AoiValues.Queryables.Select(AoiColumn));
        return $"unnest({keys}, {string.Join(", ", columns)}) aoi(key, {names}) join scenes s on s.key = aoi.key";
    }

    /// <summary>The search's sort, with ties broken by time and then by key, in the directions that the indexes have.</summary>
    internal Keyset Order()
    {
        // Not the table for instants: a token must stay valid when the first scene with a span arrives.
        var values = new ValueSql(Spans with { Indexed = _session.Indexed }, _session);
        var terms = Search.Sort
            .SelectMany(
                key => SortTerm.Of(key, Queryables.Scenes.KindOf(key.Property), values),
                (key, term) => term with
                {
                    Indexed = SceneIndexes.IsMeasure(term.Sql) || _session.Indexed.Contains(key.Property.Name),
                })
            .DistinctBy(term => term.Sql)
            .ToList();

        // An index that an admin adds must not change the order, or the tokens that clients hold would fail.
        bool newestFirst = !(terms is [{ Descending: true } first, ..] && SceneIndexes.IsMeasure(first.Sql));
        if (terms is not [.., { Sql: "s.start_time" }])
        {
            terms.Add(new SortTerm("s.start_time", SortType.Time, newestFirst, Nullable: false));
        }

        terms.Add(new SortTerm("s.key", SortType.Key, terms[^1].Descending, Nullable: false));
        return new Keyset([.. terms], Search.Token, _session);
    }

    private string[] InCollections() =>
        Search.Collections is [] ? [] : [_session.IsAnyOf("s.collection_id", Search.Collections)];

    private StepBound? ToStepBound(Expression condition) =>
        condition is Operation { Name: "<" or "<=" or "=" or ">=" or ">" } comparison
        && comparison.Children is [Property property, NumberLiteral bound]
        && _table.Columns.GetValueOrDefault(property.Name) is { } column
        && SceneIndexes.IsMeasure(column)
        && double.IsInteger(bound.Value)
        && bound.Value is >= 0 and <= 100
            ? new(column, $"{column}_step {comparison.Name} {_session.Bind((short)(2 * bound.Value))}")
            : null;

    private IEnumerable<string> During(TimeRange period)
    {
        DateTime? earliestStart = period.From - DateTime.MinValue > _longestScene ? period.From - _longestScene : null;
        if (period.To is { } to)
        {
            yield return $"s.start_time <= {_session.Bind(to)}";
        }

        if (earliestStart is { } earliest)
        {
            yield return $"s.start_time >= {_session.Bind(earliest)}";
        }

        if (period.From is { } from && earliestStart != from)
        {
            yield return $"s.end_time >= {_session.Bind(from)}";
        }

        // The planner counts this and the dates as two conditions, and so expects too few rows. That suits a small area only.
        if (period != default && Search.Area is { } area
            && Footprints.Parts(area).Sum(part => part.EnvelopeInternal.Area) <= SmallArea)
        {
            int first = SceneIndexes.TimeBlockOf(earliestStart ?? DateTime.MinValue);
            int last = SceneIndexes.TimeBlockOf(period.To ?? DateTime.MaxValue);
            yield return $"s.time_block between {_session.Bind(first)} and {_session.Bind(last)}";
        }
    }

    private static SearchTable Table(string end)
    {
        var columns = new Dictionary<string, string>
        {
            ["id"] = "s.id",
            ["collection"] = "s.collection_id",
            ["geometry"] = "s.footprint",
            ["start_datetime"] = "s.start_time",
            ["end_datetime"] = end,
            ["eo:cloud_cover"] = "s.cloud_cover",
            [QualityProperties.CloudPercent] = "s.cloud_percent",
            [QualityProperties.CloudConcentration] = "s.cloud_concentration",
            [QualityProperties.ClearPlotPercent] = "s.clear_plot_percent",
            [QualityProperties.Status] = "s.status",
            [QualityProperties.Suitability] = "s.suitability",
        };
        foreach (var property in AoiValues.Queryables)
        {
            columns[property.Name] = $"aoi.{AoiColumn(property)}";
        }

        return new SearchTable(Queryables.Scenes, columns, JsonHolding);
    }

    private static string JsonHolding(string name) =>
        name.Split('.')[0] is "assets" or "bbox" or "stac_version" or "stac_extensions" ? "s.document::jsonb" : "s.properties";

    private static string AoiColumn(QueryableProperty property) => property.Name[AoiValues.Prefix.Length..];

    private sealed record StepBound(string Measure, string Sql);
}
