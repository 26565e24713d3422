using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Boundaries.Formats;

/// <summary>
/// A Shapefile's attributes. Their encoding is often undeclared or misdeclared, so it is settled from all the evidence.
/// OGR is not used, because it reads 1,50 as 1 and rounds long ids.
/// </summary>
internal sealed class DbaseTable
{
    private const int DescriptorBytes = 32;
    private const int LanguageDriverOffset = 29;

    /// <summary>The driver that means "this computer's code page". Most writers put it there without thought.</summary>
    private const byte AnsiDriver = 0x57;

    private static readonly Dictionary<byte, int> CodePageByDriver = new()
    {
        [0x01] = 437,
        [0x02] = 850,
        [0x03] = 1252,
        [0x13] = 932,
        [0x1F] = 852,
        [0x26] = 866,
        [0x4D] = 936,
        [0x4E] = 949,
        [0x4F] = 950,
        [0x50] = 874,
        [AnsiDriver] = 1252,
        [0x58] = 1252,
        [0x59] = 1252,
        [0x64] = 852,
        [0x65] = 866,
        [0x78] = 950,
        [0x79] = 949,
        [0x7A] = 936,
        [0x7B] = 932,
        [0x7C] = 874,
        [0x7D] = 1255,
        [0x7E] = 1256,
        [0xC8] = 1250,
        [0xC9] = 1251,
        [0xCA] = 1254,
        [0xCB] = 1253,
        [0xCC] = 1257,
    };

    private readonly byte[] _bytes;
    private readonly List<Column> _columns = [];
    private readonly List<string> _names;
    private readonly int _start;
    private readonly int _rowBytes;
    private readonly int _rows;
    private readonly Encoding _encoding;

    /// <param name="given">The encoding that the sender named.</param>
    /// <param name="declared">The text of the .cpg file.</param>
    public DbaseTable(string name, byte[] bytes, Encoding? given, string? declared)
    {
        if (bytes.Length <= DescriptorBytes)
        {
            throw Damaged(name);
        }

        _bytes = bytes;
        _rows = BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(4));
        _start = BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(8));
        _rowBytes = BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(10));
        var offset = 1;
        var lastDescriptor = Math.Min(_start, bytes.Length) - DescriptorBytes;
        for (var at = DescriptorBytes; at <= lastDescriptor && bytes[at] != '\r'; at += DescriptorBytes)
        {
            _columns.Add(new Column(bytes.AsMemory(at, 11), (char)bytes[at + 11], offset, bytes[at + 16]));
            offset += bytes[at + 16];
        }

        if (_rows < 0 || offset > _rowBytes || _start + ((long)_rows * _rowBytes) > bytes.Length
            || _columns.Exists(column => column.Width == 0))
        {
            throw Damaged(name);
        }

        _encoding = given ?? (LooksLikeUtf8() ? Encoding.UTF8 : Declared(declared) ?? OfLanguageDriver(name));
        _names = _columns.ConvertAll(column => Decode(column.Name.Span));
    }

    public string? Assumption { get; private set; }

    public long Values => (long)_rows * _columns.Count;

    /// <summary>The attributes of a record, or null if it is marked as deleted.</summary>
    public JsonObject? Row(int record)
    {
        if (record >= _rows)
        {
            throw new DamagedFileException("The .dbf file has fewer records than the .shp file.");
        }

        var attributes = new JsonObject();
        foreach (var (name, column) in _names.Zip(_columns))
        {
            attributes[name] = ValueOf(column.Type, Decode(Cell(record, column).Span));
        }

        return _bytes[_start + (record * _rowBytes)] == '*' ? null : attributes;
    }

    private static JsonNode? ValueOf(char type, string text) => type switch
    {
        _ when text.Length == 0 => null,
        'N' or 'F' when long.TryParse(text, CultureInfo.InvariantCulture, out var whole) => whole,
        'N' or 'F' =>
            double.TryParse(text.Replace(',', '.'), CultureInfo.InvariantCulture, out var real) && double.IsFinite(real)
                ? real
                : null,
        'L' => "TtYy".Contains(text[0]) ? true : "FfNn".Contains(text[0]) ? false : null,
        'D' => DateOnly.TryParseExact(text, "yyyyMMdd", out var date) ? date.ToString("O", CultureInfo.InvariantCulture) : null,
        _ => text,
    };

    /// <summary>A .cpg file says UTF-8, 1251, ANSI 1251, 88595 or the like.</summary>
    private static Encoding? Declared(string? text) => Bare(text) switch
    {
        null or "" or "SYSTEM" => null,
        "UTF-8" or "UTF8" or "65001" => throw new InputException(
            "encoding", "The .cpg file says UTF-8, but the attributes are not. Name their 'encoding', such as windows-1250."),
        ['8', '8', '5', '9', .. var part] => TextDecoder.CodePage($"iso-8859-{part.TrimStart('-', '_')}"),
        var name => TextDecoder.CodePage(name),
    };

    private static string? Bare(string? name) => name?.ToUpperInvariant().Replace("ANSI", "").Replace("OEM", "").Trim();

    private static DamagedFileException Damaged(string name) => new($"The .dbf file of {name} does not match its own header.");

    private static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> cell) =>
        (cell.IndexOf((byte)0) is var end and >= 0 ? cell[..end] : cell).Trim((byte)' ');

    /// <summary>
    /// Legacy text is next to never valid UTF-8. A value that fills its column may have been cut inside a character.
    /// </summary>
    private bool LooksLikeUtf8()
    {
        var isAscii = Ascii.IsValid(_bytes.AsSpan(_start));
        var cells = _columns.Where(column => column.Type == 'C' && !isAscii)
            .SelectMany(column => Enumerable.Range(0, _rows).Select(record => Cell(record, column)));
        var (whole, cut) = (0, 0);
        foreach (var cell in cells.Concat(_columns.Select(column => column.Name[..10])))
        {
            var text = Trim(cell.Span);
            var status = Utf8.ToUtf16(
                text, new char[text.Length], out var read, out _, false, isFinalBlock: text.Length < cell.Length);
            if (status == System.Buffers.OperationStatus.InvalidData)
            {
                return false;
            }

            whole += Ascii.IsValid(text[..read]) ? 0 : 1;
            cut += read < text.Length ? 1 : 0;
        }

        return cut == 0 || whole > 0;
    }

    private Encoding OfLanguageDriver(string name)
    {
        const string Remedy = "name their 'encoding', such as windows-1250 or windows-1251";
        var driver = _bytes[LanguageDriverOffset];
        Assumption = driver == AnsiDriver
            ? $"{name} has no .cpg file. Its attributes were read as windows-1252; if they look wrong, {Remedy}."
            : null;
        return CodePageByDriver.TryGetValue(driver, out var codePage)
            ? TextDecoder.CodePage($"{codePage}")
            : throw new InputException(
                "encoding", $"The attributes of {name} are not UTF-8, and no .cpg file says what they are: {Remedy}.");
    }

    private ReadOnlyMemory<byte> Cell(int record, Column column) =>
        _bytes.AsMemory(_start + (record * _rowBytes) + column.Offset, column.Width);

    private string Decode(ReadOnlySpan<byte> cell) => _encoding.GetString(Trim(cell)).TrimEnd('\uFFFD');

    private sealed record Column(ReadOnlyMemory<byte> Name, char Type, int Offset, int Width);
}
