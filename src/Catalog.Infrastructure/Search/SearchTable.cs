using System.Collections.Frozen;
using Catalog.Domain.Search;

namespace Catalog.Infrastructure.Search;

/// <summary>Where SQL finds each property of the rows that are searched.</summary>
/// <param name="Columns">
/// The properties that have a column of their declared type, the geometry and the time span among them.
/// </param>
/// <param name="JsonHolding">The jsonb value that holds any other property, given its name.</param>
internal sealed record SearchTable(
    Queryables Queryables, IReadOnlyDictionary<string, string> Columns, Func<string, string> JsonHolding)
{
    /// <summary>The properties without a column that have an index.</summary>
    public IReadOnlySet<string> Indexed { get; init; } = FrozenSet<string>.Empty;

    public string Geometry => Columns["geometry"];

    public string Start => Columns["start_datetime"];

    public string End => Columns["end_datetime"];
}
