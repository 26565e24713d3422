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
    /// term that may be missing gives up to three stretches, to be read in turn until the page is full.
    /// </summary>
    private IEnumerable<(string Condition, string OrderBy)> After(string? token)
    {
        string?[]? last = token is null ? null : [.. Token.Read(token).Select(Placeholder)];
        var first = terms[0];
        if (first is not { Indexed: true, Nullable: true })
        {
            yield return (last is null ? "true" : Follows(last, 0), OrderBy(terms));
            yield break;
        }

        string ties = OrderBy(terms[1..]);
        string values = OrderBy([first with { Nullable = false }, .. terms[1..]]);
        switch (last)
        {
            case null:
                yield return ($"{first.Sql} is not null", values);
                break;
            case [{ } value, ..]:
                yield return ($"{first.Sql} = {value} and {Follows(last, 1)}", ties);
                yield return ($"{first.Sql} {Onward(first)} {value}", values);
                break;
        }

        yield return (last is [null, ..] ? $"{first.Sql} is null and {Follows(last, 1)}" : $"{first.Sql} is null", ties);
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
