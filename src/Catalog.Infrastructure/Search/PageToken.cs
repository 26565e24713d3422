using System.Buffers.Text;
using System.Data.Common;
using System.Globalization;
using System.Text.Json;
using Catalog.Domain;

namespace Catalog.Infrastructure.Search;

/// <summary>A row's sort values, as a token carries them: a JSON array of strings in base64url. It holds no secret.</summary>
internal sealed class PageToken(SortTerm[] terms)
{
    private const int Version = 1;

    /// <summary>The first element: the format's version, then each term's type and direction.</summary>
    private string Header =>
        Version + string.Concat(terms.Select(term => (char)((term.Descending ? 'A' : 'a') + (int)term.Type)));

    /// <summary>The token of a row whose last columns are the sort terms.</summary>
    public string Write(DbDataReader row)
    {
        var values = Enumerable.Range(row.FieldCount - terms.Length, terms.Length).Select(row.GetValue).Select(Format);
        return Base64Url.EncodeToString(JsonSerializer.SerializeToUtf8Bytes(values.Prepend(Header)));
    }

    public object?[] Read(string token)
    {
        try
        {
            string?[]? parts = JsonSerializer.Deserialize<string?[]>(Base64Url.DecodeFromChars(token));
            return parts?.Length == terms.Length + 1 && parts[0] == Header
                ? [.. terms.Zip(parts.Skip(1), Parse)]
                : throw new FormatException();
        }
        catch (Exception error) when (error is FormatException or JsonException or OverflowException or ArgumentException)
        {
            throw new InputException("token", "The token is damaged, or belongs to a search with another sortby.", error);
        }
    }

    private static string? Format(object value) => value switch
    {
        DBNull => null,
        DateTime time => time.Ticks.ToString(CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    private static object? Parse(SortTerm term, string? text) => (term.Type, text) switch
    {
        (_, null) => term.Nullable ? null : throw new FormatException(),
        (SortType.Time, _) => new DateTime(long.Parse(text, CultureInfo.InvariantCulture), DateTimeKind.Utc),
        (SortType.Float, _) => double.Parse(text, CultureInfo.InvariantCulture),
        (SortType.Key, _) => long.Parse(text, CultureInfo.InvariantCulture),
        (SortType.Numeric, _) when !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _) =>
            throw new FormatException(),
        _ => text.Contains('\0') ? throw new FormatException() : text,
    };
}
