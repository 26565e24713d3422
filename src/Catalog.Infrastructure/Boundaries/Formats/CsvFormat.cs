using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Catalog.Domain.Geo;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Csv;
using Catalog.Infrastructure.Gdal;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Boundaries.Formats;

/// <summary>
/// A table with a column of outlines: well-known text, or the GeoJSON that Earth Engine writes. Cells stay text.
/// </summary>
internal sealed partial class CsvFormat : IBoundaryFormat
{
    private const int PeekBytes = 1 << 20;

    /// <summary>The likeliest first.</summary>
    private static readonly string[] UsualColumns =
        ["wkt", "geometry", "geom", "wkt_geom", "the_geom", "geo", "shape", "boundary"];

    /// <summary>Most tables hold no outlines, so <see cref="BoundaryZip"/> looks into them.</summary>
    public string[] Endings => [];

    public static bool HasOutlines(string text) => Outline().IsMatch(text);

    public bool Recognises(SourceFile file) => HasOutlines(StartOf(file));

    public IEnumerable<SourceLayer> Read(SourceFile file)
    {
        var table = CsvTable.Read(file.Content, file.Name, HeaderWords(file), file.CodePage);
        var outlines = table.Columns.Where(column => table.Rows.Any(row => StartsAsOutline(row[column]))).ToList();
        if (outlines.Count == 0)
        {
            throw BoundaryFile.Refuse(
                $"{file.Name} has no named column whose cells are outlines, such as POLYGON((15 46, ...)).");
        }

        var column = outlines.MinBy(RankOf)!;
        var codes = table.Rows.Select(row => Srid().Match(row[column] ?? "")).Where(srid => srid.Success)
            .Select(srid => $"EPSG:{srid.Groups[1]}")
            .Distinct()
            .ToList();
        if (codes.Count > 1)
        {
            throw BoundaryFile.Refuse($"{file.Name} mixes {codes[0]} and {codes[1]}. Save all its outlines in one CRS.");
        }

        var crs = codes.FirstOrDefault() ?? file.SiblingText(".prj");
        yield return new SourceLayer(file.Name, crs, table.Rows.Select(row => FeatureOf(table, row, column)))
        {
            MayBeLonLat = true,
            Assumption = outlines.Count > 1
                ? $"{file.Name} has several columns of outlines. {Quoting.Quote(column)} was read."
                : null,
            StatedValues = (long)table.Rows.Count * (table.Columns.Count - 1),
        };
    }

    private static string StartOf(SourceFile file) =>
        SourceFile.AsciiOf(file.Content.AsSpan(0, Math.Min(file.Content.Length, PeekBytes)));

    private static bool StartsAsOutline(string? cell) =>
        cell is not null && Outline().Match(cell) is { Success: true } match
        && (cell.StartsWith('{') || match.Index == Srid().Match(cell).Length);

    private static int RankOf(string column)
    {
        var rank = Array.FindIndex(UsualColumns, usual => CsvTable.Key(usual) == CsvTable.Key(column));
        return rank < 0 ? UsualColumns.Length : rank;
    }

    /// <summary>
    /// What marks the header: a usual name for the outlines or, in any other language, the longest line above them.
    /// </summary>
    private static string[] HeaderWords(SourceFile file)
    {
        var text = TextDecoder.Decode(file.Content, file.Name, file.CodePage);
        var above = text[..Outline().Match(text).Index].Split('\r', '\n').SkipLast(1)
            .Select(line => Array.FindAll(line.Split(',', ';', '\t', '|'), word => CsvTable.Key(word).Length > 0))
            .Where(words => words.Length > 0)
            .ToList();
        return above.Find(words => words.Any(word => RankOf(word) < UsualColumns.Length))
            ?? above.MaxBy(words => words.Length)
            ?? UsualColumns;
    }

    private static SourceFeature FeatureOf(CsvTable table, CsvRow row, string outlineColumn)
    {
        row.CheckWidth();
        var attributes = new JsonObject();
        foreach (var column in table.Columns.Where(column => column != outlineColumn && column.Length > 0))
        {
            attributes[column] = row[column];
        }

        return new SourceFeature(attributes, row.Value(outlineColumn) is { } text ? GeometryOf(text, row.Place) : null);
    }

    private static Geometry GeometryOf(string text, string place)
    {
        if (text.StartsWith('{'))
        {
            return GeoJson.ReadLoosely(JsonSerializer.SerializeToElement(JsonText.Parse(text, place)), place);
        }

        var wkt = JoinedDimensions().Replace(text[Srid().Match(text).Length..], " $&");
        return OgrGeometry.FromWkt(wkt) ?? throw BoundaryFile.Refuse(
            $"{place}: the outline is not whole well-known text. It must be one cell, with points for decimals; "
            + "a spreadsheet cuts a cell at 32,767 characters.");
    }

    [GeneratedRegex(
        """((MULTI|CURVE)?POLYGON|MULTISURFACE|GEOMETRYCOLLECTION) *Z?M? *\(|"type"+ *: *"+(Multi)?Polygon""",
        RegexOptions.IgnoreCase)]
    private static partial Regex Outline();

    /// <summary>QGIS writes MultiPolygonZ for MultiPolygon Z.</summary>
    [GeneratedRegex(@"(?<=[A-Y])ZM?(?= *\()", RegexOptions.IgnoreCase)]
    private static partial Regex JoinedDimensions();

    /// <summary>PostGIS puts the CRS before the text.</summary>
    [GeneratedRegex("^SRID=([0-9]{1,6}); *", RegexOptions.IgnoreCase)]
    private static partial Regex Srid();
}
