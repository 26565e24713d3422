using System.Text.RegularExpressions;
using Catalog.Domain;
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
        Images = [Take("image", "images", "image_path", "image_file"), Take("red"), Take("green"), Take("blue")];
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

    public IReadOnlyList<string?> Images { get; }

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

    /// <summary>Codes such as 007, and digits beyond what a number holds, stay text.</summary>
    private bool IsNumeric(string column) =>
        _table.Rows.Select(row => row.Value(column)).OfType<string>().All(PlainNumber().IsMatch);

    [GeneratedRegex(@"^[+\-−]?(0|[1-9][0-9]{0,14})([.,][0-9]+)?([eE][+-]?[0-9]{1,2})?$")]
    private static partial Regex PlainNumber();

    [GeneratedRegex(@"[^\w:]+")]
    private static partial Regex NotInNames();
}
