using Catalog.Domain.Search;
using Npgsql;

namespace Catalog.Infrastructure.Search;

/// <summary>
/// Pages by the sort values of the last row, never by an offset or by that row itself. A late page so costs what the first does,
/// and rows may come and go between pages. Missing values are last in both directions. The last term must be unique.
/// </summary>
internal sealed class Keyset(SortTerm[] terms, SearchSession session)
{
    public PageToken Token { get; } = new(terms);

    /// <summary>
    /// Reads the search's page and returns the token of the next. One row more is fetched to learn if there is one.
    /// </summary>
    /// <param name="take">Takes a row, and says whether there is room for another.</param>
    public async Task<string?> PageAsync(
        string columns, string matches, CatalogSearch search, Func<NpgsqlDataReader, bool> take)
    {
        string? last = null;
        int taken = 0;
        bool more = false;
        void ReadRow(NpgsqlDataReader row)
        {
            if (last is not null)
            {
                more = true;
                return;
            }

            taken++;
            if (!take(row) || taken == search.Limit)
            {
                last = Token.Write(row);
            }
        }

        await ReadAsync(columns, matches, search.Token, search.Limit + 1, ReadRow);
        return more ? last : null;
    }

    /// <param name="matches">FROM and WHERE.</param>
    public async Task ReadAsync(string columns, string matches, string? token, int count, Action<NpgsqlDataReader> read)
    {
        string sortValues = string.Join(
            ", ", terms.Select(term => term.Type == SortType.Numeric ? $"{term.Sql}::text" : term.Sql));
        foreach (var (condition, orderBy) in After(token).TakeWhile(_ => count > 0))
        {
            count -= await session.ReadAsync(
                $"select {columns}, {sortValues} {matches} and {condition} order by {orderBy} limit {count}", read);
        }
    }

    /// <summary>
    /// What follows a token. No one index range is "the rest of this tie, then greater values, then missing ones", so an indexed
    /// property that may be missing gives several stretches, to be read in turn until the page is full.
    /// </summary>
    private IEnumerable<(string Condition, string OrderBy)> After(string? token)
    {
        string?[]? last = token is null ? null : ReadToken(token);
        if (terms[0] is not { Indexed: true, Nullable: true })
        {
            yield return (last is null ? "true" : Follows(last, 0), OrderBy(terms));
            yield break;
        }

        // A property of no declared type has an index of its numbers, and one of its other values.
        var indexed = terms[..(terms[1].IsAlternative ? 2 : 1)];
        var ties = terms[indexed.Length..];
        for (int index = 0; index < indexed.Length; index++)
        {
            var term = indexed[index];
            string values = OrderBy([term with { Nullable = false }, .. ties]);
            if (last is null)
            {
                yield return ($"{term.Sql} is not null", values);
            }
            else if (last[index] is { } value)
            {
                yield return ($"{term.Sql} = {value} and {Follows(last, indexed.Length)}", OrderBy(ties));
                yield return ($"{term.Sql} {Onward(term)} {value}", values);
                last = null;
            }
        }

        string missing = string.Join(" and ", indexed.Select(term => $"{term.Sql} is null"));
        yield return (last is null ? missing : $"{missing} and {Follows(last, indexed.Length)}", OrderBy(ties));
    }

    /// <summary>Tokens do not expire, and those of 1.0.0 repeat a number in its alternative term.</summary>
    private string?[] ReadToken(string token)
    {
        var values = Token.Read(token);
        bool IsRepeat(int index) => terms[index].IsAlternative && values[index - 1] is not null;
        return [.. values.Select((value, index) => IsRepeat(index) ? null : Placeholder(value, index))];
    }

    private string? Placeholder(object? value, int index) =>
        value is null ? null : session.Bind(value) + (terms[index].Type == SortType.Numeric ? "::numeric" : "");

    /// <summary>
    /// The condition that a row comes after the last one, given that they agree in the terms before this index.
    /// </summary>
    private string Follows(string?[] last, int index)
    {
        var term = terms[index];
        var rest = terms[index..];
        if (rest.All(other => !other.Nullable && other.Descending == term.Descending))
        {
            return $"({string.Join(", ", rest.Select(other => other.Sql))}) {Onward(term)} ({string.Join(", ", last[index..])})";
        }

        if (last[index] is not { } value)
        {
            return $"({term.Sql} is null and {Follows(last, index + 1)})";
        }

        string onward = $"{term.Sql} {Onward(term)}= {value} and ({term.Sql} <> {value} or {Follows(last, index + 1)})";
        return term.Nullable ? $"({term.Sql} is null or {onward})" : $"({onward})";
    }

    private static string Onward(SortTerm term) => term.Descending ? "<" : ">";

    private static string OrderBy(SortTerm[] order) =>
        string.Join(
            ", ", order.Select(term => term.Sql + (term.Descending ? " desc" : "") + (term.Nullable ? " nulls last" : "")));
}
