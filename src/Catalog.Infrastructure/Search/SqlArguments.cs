using NetTopologySuite.Geometries;
using Npgsql;

namespace Catalog.Infrastructure.Search;

/// <summary>
/// The only way that a user's value gets into a search's SQL: as a parameter, for which this returns the placeholder.
/// </summary>
internal sealed class SqlArguments(NpgsqlParameterCollection parameters)
{
    private readonly Dictionary<object, string> _placeholders = [];

    public string Add(object value)
    {
        if (!_placeholders.TryGetValue(value, out string? placeholder))
        {
            placeholder = _placeholders[value] = $"@q{parameters.Count}";
            parameters.Add(new NpgsqlParameter(placeholder[1..], value));
        }

        return placeholder;
    }

    public string AddGeometry(Geometry geometry) => $"ST_GeomFromWKB({Add(geometry.AsBinary())}, 4326)";

    /// <summary>A list of one is written as an equality, from which the planner can tell that an index is in order.</summary>
    public string IsAnyOf(string column, IReadOnlyList<string> values) =>
        values.Count == 1 ? $"{column} = {Add(values[0])}" : $"{column} = any({Add(values.ToArray())})";
}
