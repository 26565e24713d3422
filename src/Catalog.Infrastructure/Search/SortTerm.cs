using Catalog.Domain.Search;

namespace Catalog.Infrastructure.Search;

/// <summary>One term of an ORDER BY.</summary>
internal sealed record SortTerm(string Sql, SortType Type, bool Descending, bool Nullable)
{
    /// <summary>Only this much of a text decides its place, which keeps tokens short enough for a URL.</summary>
    public const int SortedCharacters = 200;

    /// <summary>Whether an index lists the rows that have this value, in its order.</summary>
    public bool Indexed { get; init; }

    /// <summary>Whether it is the second term of a property, which is missing wherever the first is not.</summary>
    public bool IsAlternative { get; init; }

    /// <summary>A property of no declared type takes two terms, which put its numbers first and then all else, as text.</summary>
    public static IEnumerable<SortTerm> Of(SortKey key, ValueKind kind, ValueSql values)
    {
        var (property, descending) = key;
        string? column = values.Column(property);
        if (kind == ValueKind.Time)
        {
            bool always = column is not null || property.Name == "datetime";
            yield return new(values.Start(property), SortType.Time, descending, Nullable: !always);
            yield break;
        }

        if (kind is ValueKind.Number or ValueKind.Any)
        {
            yield return new(
                column ?? values.Numeric(property), column is null ? SortType.Numeric : SortType.Float, descending, true);
        }

        if (kind != ValueKind.Number)
        {
            bool isAlternative = kind == ValueKind.Any;
            string text = column ?? TextOf(values.Json(property), skipsNumbers: isAlternative);
            yield return new(text, SortType.Text, descending, Nullable: property.Name is not ("id" or "collection"))
            {
                IsAlternative = isAlternative,
            };
        }
    }

    private static string TextOf(string json, bool skipsNumbers)
    {
        string start = $"left({json} #>> array[]::text[], {SortedCharacters})";
        return $"({(skipsNumbers ? $"(case when jsonb_typeof({json}) <> 'number' then {start} end)" : start)} collate \"C\")";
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
