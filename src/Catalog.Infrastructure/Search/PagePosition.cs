namespace Catalog.Infrastructure.Search;

/// <summary>
/// What a token says: a place beside a row, and which way to read from there. The link back from a page starts at the very place
/// where that page did, so it takes no query to make, and no row can fall between the two pages.
/// </summary>
/// <param name="Row">The row's sort values, as <see cref="PageToken"/> writes them.</param>
/// <param name="IncludesRow">Whether that row is the first to be read, or the last to be left out.</param>
internal readonly record struct PagePosition(string Row, bool IsBackward, bool IncludesRow)
{
    /// <summary>A plain next token has no prefix, as in release 1.0.0.</summary>
    public string Token => (IsBackward, IncludesRow) switch
    {
        (false, false) => Row,
        (false, true) => $"from.{Row}",
        (true, false) => $"before.{Row}",
        (true, true) => $"upto.{Row}",
    };

    public static PagePosition Of(string token) => token.Split('.', 2) switch
    {
        ["from", var row] => new(row, IsBackward: false, IncludesRow: true),
        ["before", var row] => new(row, IsBackward: true, IncludesRow: false),
        ["upto", var row] => new(row, IsBackward: true, IncludesRow: true),
        _ => new(token, IsBackward: false, IncludesRow: false),
    };

    /// <summary>The tokens of the pages on either side of one.</summary>
    /// <param name="token">What the page was asked for with.</param>
    /// <param name="onward">What goes on in the direction in which it was read; null if nothing is left there.</param>
    public static (string? Previous, string? Next) Around(string? token, string? onward)
    {
        if (token is null)
        {
            return (null, onward);
        }

        var start = Of(token);
        string back = new PagePosition(start.Row, !start.IsBackward, !start.IncludesRow).Token;
        return start.IsBackward ? (onward, back) : (back, onward);
    }
}
