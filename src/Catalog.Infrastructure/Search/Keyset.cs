using Npgsql;

namespace Catalog.Infrastructure.Search;

/// <summary>
/// Pages by the sort values of the last row, never by an offset or by that row itself. A late page so costs what the first does,
/// and rows may come and go between pages. Missing values are last, ascending or descending. The last term must be unique.
/// </summary>
/// <param name="token">Where to start, and whether to read backward from there. Null for the first page.</param>
internal sealed class Keyset(SortTerm[] terms, string? token, SearchSession session)
{
    private readonly PageToken _rows = new(terms);
    private readonly PagePosition? _start = token is null ? null : PagePosition.Of(token);

    private bool IsBackward => _start is { IsBackward: true };

    /// <summary>The token that reads on past a row whose last columns are the sort terms.</summary>
    public string TokenPast(NpgsqlDataReader row) => new PagePosition(_rows.Write(row), IsBackward, IncludesRow: false).Token;

    /// <summary>
    /// Reads a page, which comes in the search's order either way. One row more is fetched to learn if there is an onward token.
    /// </summary>
    /// <param name="hasRoom">Is told of each row taken, and says whether there is room for another.</param>
    public async Task<(List<T> Rows, string? Onward)> PageAsync<T>(
        string columns, string matches, int limit, Func<NpgsqlDataReader, T> read, Func<T, bool> hasRoom)
    {
        List<T> page = [];
        string? last = null;
        bool more = false;
        void ReadRow(NpgsqlDataReader row)
        {
            if (last is not null)
            {
                more = true;
                return;
            }

            page.Add(read(row));
            if (!hasRoom(page[^1]) || page.Count == limit)
            {
                last = TokenPast(row);
            }
        }

        await ReadAsync(columns, matches, limit + 1, ReadRow);
        if (IsBackward)
        {
            page.Reverse();
        }

        return (page, more ? last : null);
    }

    /// <summary>Reads the rows nearest to the start first.</summary>
    /// <param name="matches">FROM and WHERE.</param>
    public async Task ReadAsync(string columns, string matches, int count, Action<NpgsqlDataReader> read)
    {
        string sortValues = string.Join(
            ", ", terms.Select(term => term.Type == SortType.Numeric ? $"{term.Sql}::text" : term.Sql));
        foreach (var (condition, orderBy) in Stretches().TakeWhile(_ => count > 0))
        {
            count -= await session.ReadAsync(
                $"select {columns}, {sortValues} {matches} and {condition} order by {orderBy} limit {count}", read);
        }
    }

    /// <summary>
    /// What lies beyond the start. No one index range is "the rest of this tie, then greater values, then missing ones", so an
    /// indexed property that may be missing gives several stretches, to be read in turn until the page is full.
    /// </summary>
    private IEnumerable<(string Condition, string OrderBy)> Stretches()
    {
        string?[]? last = _start is { } start ? ReadValues(start.Row) : null;
        if (terms[0] is not { Indexed: true, Nullable: true })
        {
            yield return (last is null ? "true" : Follows(last, 0), OrderBy(terms));
            yield break;
        }

        // A property of no declared type has an index of its numbers, and one of its other values.
        var indexed = terms[..(terms[1].IsAlternative ? 2 : 1)];
        var ties = terms[indexed.Length..];
        string missing = string.Join(" and ", indexed.Select(term => $"{term.Sql} is null"));

        // The rows come in groups: one for each indexed term, and then those that have none of them.
        int group = last?.Take(indexed.Length).TakeWhile(value => value is null).Count() ?? 0;
        for (; group >= 0 && group <= indexed.Length; group += IsBackward ? -1 : 1)
        {
            if (group == indexed.Length)
            {
                yield return (last is null ? missing : $"{missing} and {Follows(last, indexed.Length)}", OrderBy(ties));
            }
            else
            {
                var term = indexed[group];
                string values = OrderBy([term with { Nullable = false }, .. ties]);
                if (last is not null)
                {
                    yield return ($"{term.Sql} = {last[group]} and {Follows(last, indexed.Length)}", OrderBy(ties));
                }

                yield return (last is null ? $"{term.Sql} is not null" : $"{term.Sql} {Onward(term)} {last[group]}", values);
            }

            last = null;
        }
    }

    /// <summary>Tokens do not expire, and those of 1.0.0 repeat a number in its alternative term.</summary>
    private string?[] ReadValues(string row)
    {
        var values = _rows.Read(row);
        bool IsRepeat(int index) => terms[index].IsAlternative && values[index - 1] is not null;
        return [.. values.Select((value, index) => IsRepeat(index) ? null : Placeholder(value, index))];
    }

    private string? Placeholder(object? value, int index) =>
        value is null ? null : session.Bind(value) + (terms[index].Type == SortType.Numeric ? "::numeric" : "");

    /// <summary>
    /// The condition that a row lies beyond the start, given that they agree in the terms before this index.
    /// </summary>
    private string Follows(string?[] last, int index)
    {
        var term = terms[index];
        var rest = terms[index..];
        if (rest.All(other => !other.Nullable && other.Descending == term.Descending))
        {
            string comparison = Onward(term) + (_start is { IncludesRow: true } ? "=" : "");
            return $"({string.Join(", ", rest.Select(other => other.Sql))}) {comparison} ({string.Join(", ", last[index..])})";
        }

        if (last[index] is not { } value)
        {
            return $"({term.Sql} {(IsBackward ? "is not null or" : "is null and")} {Follows(last, index + 1)})";
        }

        string onward = $"{term.Sql} {Onward(term)}= {value} and ({term.Sql} <> {value} or {Follows(last, index + 1)})";
        return term.Nullable && !IsBackward ? $"({term.Sql} is null or {onward})" : $"({onward})";
    }

    private bool IsReadDownward(SortTerm term) => term.Descending != IsBackward;

    private string Onward(SortTerm term) => IsReadDownward(term) ? "<" : ">";

    private string OrderBy(SortTerm[] order)
    {
        string nulls = IsBackward ? " nulls first" : " nulls last";
        return string.Join(
            ", ", order.Select(term => term.Sql + (IsReadDownward(term) ? " desc" : "") + (term.Nullable ? nulls : "")));
    }
}
