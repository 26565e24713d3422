using Catalog.Domain.Search;

namespace Catalog.Infrastructure.Search;

/// <summary>One term of an ORDER BY.</summary>
internal sealed record SortTerm(string Sql, SortType Type, bool Descending, bool Nullable)
{
    /// <summary>Only this much of a text decides its place, which keeps tokens short enough for a URL.</summary>
    private const int SortedCharacters = 200;

    /// <summary>Whether an index lists the rows that have this value, in its order.</summary>
    public bool Indexed { get; init; }

    /// <summary>A property of no declared type takes two terms, which put its numbers first and then all else, as text.</summary>
    public static IEnumerable<SortTerm> Of(SortKey key, ValueKind kind, ValueSql values)
    {
        var (property, descending) = key;
        string? column = values.Column(property);
        if (kind == ValueKind.Time)
        {
            bool always = column is not null || property.Name == "datetime";
            yield return new(values.Span(property).Start, SortType.Time, descending, Nullable: !always);
            yield break;
        }

        if (kind is ValueKind.Number or ValueKind.Any)
        {
            yield return new(
                column ?? values.Numeric(property), column is null ? SortType.Numeric : SortType.Float, descending, true);
        }

        if (kind != ValueKind.Number)
        {
            string text = column ?? $"(left({values.Json(property)} #>> array[]::text[], {SortedCharacters}) collate \"C\")";
            yield return new(text, SortType.Text, descending, Nullable: property.Name is not ("id" or "collection"));
        }
    }
}

internal enum SortType
{
    Time,
    Float,
    Numeric,
    Text,
    Key,
}
