using System.Text.RegularExpressions;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Csv;

namespace Catalog.Cli.Import.Manifests;

/// <summary>Which column of a manifest means what. Each is null when the table lacks it.</summary>
internal sealed partial class ManifestColumns
{
    private static readonly string[] IdNames = ["id", "scene_id", "scene", "product_id", "item_id", "name"];
    private static readonly string[] MaskNames =
        ["mask", "mask_path", "mask_file", "mask_url", "cloud_mask", "path", "file", "filename"];
    private static readonly string[] DatetimeNames =
        ["datetime", "date", "acquired", "acquisition_date", "date_acquired", "timestamp", "time"];

    private readonly CsvTable _table;
    private readonly HashSet<string> _taken = [];

    public ManifestColumns(CsvTable table)
    {
        _table = table;
        Id = Take(IdNames);

        // In a list of Landsat scenes, path and row are the grid.
        Mask = Take([.. MaskNames.Where(name => name != "path" || table.Find("row") is null)]);
        MaskFormat = Take("mask_format", "format");
        MaskBand = Take("mask_band");
        Images = [Take("image", "images", "image_path", "image_file"), Take("red"), Take("green"), Take("blue")];
        Infrared = table.Find("red") is null ? [] : [Take("nir"), Take("swir16", "swir"), Take("swir22"), Take("cirrus")];
        Metadata = Take("metadata", "metadata_path", "metadata_file");
        Datetime = Take(DatetimeNames);
        TimeOfDay = Take("time");
        CloudCover = Take("eo:cloud_cover", "cloud_cover", "provider_cloud_cover");
        Geometry = Take("geometry", "footprint", "wkt");
        Bbox = Take("bbox");
        Edges = [Take("west", "min_lon"), Take("south", "min_lat"), Take("east", "max_lon"), Take("north", "max_lat")];
        Take("collection");
        Extra =
        [
            .. table.Columns.Where(column => CsvTable.Key(column) is { Length: > 0 } key && !_taken.Contains(key))
                .Select(column => (column, PropertyName(column), IsNumeric(column))),
        ];
    }

    /// <summary>Names that mark the header row.</summary>
    public static IReadOnlyCollection<string> Known { get; } = [.. MaskNames, .. IdNames, .. DatetimeNames, "image", "metadata"];

    public string? Id { get; }

    public string? Mask { get; }

    public string? MaskFormat { get; }

    public string? MaskBand { get; }

    public IReadOnlyList<string?> Images { get; }

    /// <summary>Band files that only a scene with no mask needs.</summary>
    public IReadOnlyList<string?> Infrared { get; }

    public string? Metadata { get; }

    public string? Datetime { get; }

    public string? TimeOfDay { get; }

    public string? CloudCover { get; }

    public string? Geometry { get; }

    public string? Bbox { get; }

    /// <summary>West, south, east and north.</summary>
    public IReadOnlyList<string?> Edges { get; }

    /// <summary>Every other column, which becomes a property.</summary>
    public IReadOnlyList<(string Column, string Property, bool IsNumber)> Extra { get; }

    /// <summary>Why columns that look like numbers are text.</summary>
    public List<string> Notes { get; } = [];

    private static string PropertyName(string column)
    {
        var name = NotInNames().Replace(column.ToLowerInvariant(), "_").Trim('_');
        return name.StartsWith("quality:", StringComparison.Ordinal)
            ? throw new InputException(
                column, $"The column '{name}' cannot be imported: quality properties are measured. Remove it.")
            : name;
    }

    /// <summary>The first of these names that is a column with no meaning yet.</summary>
    private string? Take(params string[] names)
    {
        var column = _table.Find(names.Where(name => !_taken.Contains(CsvTable.Key(name))));
        _taken.Add(CsvTable.Key(column ?? ""));
        return column;
    }

    /// <summary>A column that could be taken for numbers, and is not, gets a note.</summary>
    private bool IsNumeric(string column)
    {
        var rows = _table.Rows.Where(row => row.Value(column) is not null).ToList();
        var texts = rows.FindAll(row => row.StoredNumber(column) is null);
        var others = texts.FindAll(row => !NumberSpelling.IsNumber(row[column]!));
        if (others.Count == 0 && rows.TrueForAll(row => NumberSpelling.MayBeList(row[column]!)))
        {
            others = rows;
        }

        var cause = others.Find(row => !Code().IsMatch(row[column]!));
        if (cause is not null && (others.Count < rows.Count || DigitsAndMarks().IsMatch(cause[column]!)))
        {
            var value = Quoting.Quote(cause[column]!);
            Notes.Add($"{cause.Place}: {value} is not plainly a number, so {Quoting.Quote(column)} is text.");
        }

        return others.Count == 0;
    }

    /// <summary>Such as 007, or more digits than a number holds: text by design.</summary>
    [GeneratedRegex("^[0-9]+$")]
    private static partial Regex Code();

    [GeneratedRegex(@"^[+\-−]?[0-9.,'’\s]+$")]
    private static partial Regex DigitsAndMarks();

    [GeneratedRegex(@"[^\w:]+")]
    private static partial Regex NotInNames();
}
