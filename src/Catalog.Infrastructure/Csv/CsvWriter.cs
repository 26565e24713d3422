using System.Buffers;
using System.Globalization;
using System.Text;

namespace Catalog.Infrastructure.Csv;

/// <summary>
/// Writes RFC 4180 CSV that a spreadsheet opens correctly and safely: a byte-order mark declares UTF-8, and text that would run
/// as a formula gets an apostrophe in front. The stream stays open.
/// </summary>
internal sealed class CsvWriter(Stream stream) : IAsyncDisposable
{
    public const string MediaType = "text/csv; charset=utf-8";

    private static readonly SearchValues<char> FormulaStarts = SearchValues.Create("=+-@＝＋－＠");
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create("\",;\t\r\n");

    private readonly StreamWriter _writer = new(
        stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: true), 1 << 14, leaveOpen: true);

    /// <summary>Numbers, booleans, dates and times are written in their invariant forms, and null as an empty cell.</summary>
    public Task WriteRowAsync(IEnumerable<object?> cells, CancellationToken cancellation = default) =>
        _writer.WriteAsync($"{string.Join(',', cells.Select(Format))}\r\n".AsMemory(), cancellation);

    public ValueTask DisposeAsync() => _writer.DisposeAsync();

    private static string Format(object? cell) => cell switch
    {
        null => "",
        bool flag => flag ? "true" : "false",
        DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
        DateTimeOffset time => Format(time.UtcDateTime),
        DateTime time => time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFF'Z'", CultureInfo.InvariantCulture),
        int or long or float or double or decimal => ((IFormattable)cell).ToString(null, CultureInfo.InvariantCulture),
        _ => Quote(Defuse(cell.ToString() ?? "")),
    };

    private static string Defuse(string text) =>
        text is ['\t' or '\r', ..] || (text.AsSpan().TrimStart() is [var first, ..] && FormulaStarts.Contains(first))
            ? $"'{text}"
            : text;

    private static string Quote(string text) =>
        text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
}
