using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Csv;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Cli.Import.Manifests;

/// <summary>A table with a row for each scene. Paths start from the manifest's folder.</summary>
internal sealed class Manifest
{
    private readonly string _folder;
    private readonly ImportOptions _options;
    private readonly ManifestColumns _columns;
    private readonly DateOrder _dateOrder;

    private Manifest(string path, CsvTable table, ImportOptions options)
    {
        _folder = Path.GetDirectoryName(path)!;
        _options = options;
        _columns = new ManifestColumns(table);
        _dateOrder = options.DateOrder != DateOrder.Unknown
            ? options.DateOrder
            : Instants.OrderOf(table.Rows.Select(row => row[_columns.Datetime]).OfType<string>());
    }

    /// <summary>The scenes of the rows that can be read. The others are reported.</summary>
    public static List<SceneFiles> Read(string path, ImportOptions options, ImportReport report)
    {
        if (new FileInfo(path).Length > CsvTable.MaxBytes)
        {
            throw new InputException(path, $"{path} is larger than {CsvTable.MaxBytes >> 20} MB. Split it.");
        }

        var table = CsvTable.Read(File.ReadAllBytes(path), path, ManifestColumns.Known, options.CodePage);
        var manifest = new Manifest(path, table, options);
        manifest._columns.Notes.ForEach(note => report.Warn(note, "a column is imported as text"));
        foreach (var sheet in table.OtherSheets)
        {
            report.Warn($"{path}, sheet {Quoting.Quote(sheet)}", "only a workbook's first sheet of scenes is read");
        }

        var scenes = new List<SceneFiles>();
        foreach (var row in table.Rows)
        {
            try
            {
                scenes.Add(manifest.SceneOf(row));
                if (options.MaskBand is not null && manifest.HasAddressWithoutBand(row))
                {
                    // Whether such a mask is a stack is not known until a worker has fetched it.
                    report.Warn(row.Place, "--mask-band is for local stacks; give a fetched one's band in the column mask_band");
                }
            }
            catch (InputException error)
            {
                report.Fail(row.Place, error);
            }
        }

        return scenes;
    }

    private static bool IsAddress(string text) => text.Contains("://", StringComparison.Ordinal);

    /// <summary>A Sentinel-2 file names its product in part or not at all, and its folder tells the rest.</summary>
    private static ProductName NameOf(string file)
    {
        var path = IsAddress(file) ? file.Split('?')[0] : file;
        var (own, folder) = (ProductName.Parse(path), ProductName.Parse(Path.GetDirectoryName(path) ?? ""));
        return (own is { Platform: null } && own.Time == folder?.Time ? folder : own ?? folder)
            ?? new ProductName(Path.GetFileNameWithoutExtension(path), null, null);
    }

    private bool HasAddressWithoutBand(CsvRow row) =>
        row.Value(_columns.Mask) is { } mask && IsAddress(mask) && row.Value(_columns.MaskBand) is null;

    private SceneFiles SceneOf(CsvRow row)
    {
        row.CheckWidth();
        var stated = new JsonObject { ["properties"] = PropertiesOf(row) };
        if (row[_columns.Id] is { } id)
        {
            stated["id"] = id;
        }

        ManifestFootprint.AddTo(stated, row, _columns);
        var format = row.Value(_columns.MaskFormat);
        var band = row.Value(_columns.MaskBand);
        var mask = row.Value(_columns.Mask) is { } cell ? IsAddress(cell) ? cell : PathOf(cell, row) : null;
        if (mask is not null && IsAddress(mask))
        {
            var asset = MaskAssets.Describe(mask, format ?? _options.MaskFormat, band);
            stated["assets"] = new JsonObject { ["mask"] = asset };
        }

        var images = _options.SkipImages ? [] : _columns.Images.SelectMany(column => PathsOf(row, column)).ToList();
        var infrared = mask is null && images.Count > 0
            ? _columns.Infrared.SelectMany(column => PathsOf(row, column)).ToList()
            : [];

        // An asset finds its upload by the file's name.
        if (infrared.Count > 0 && images.Concat(infrared).CountBy(path => Path.GetFileName(path)).All(name => name.Value == 1))
        {
            images.AddRange(infrared);
            stated["assets"] = BandAssets(row);
        }

        var metadata = PathsOf(row, _columns.Metadata).ToList();
        var file = mask ?? images.Concat(metadata).FirstOrDefault();
        return new SceneFiles(row.Place)
        {
            Name = file is null ? ProductName.Parse(row[_columns.Id] ?? "") : NameOf(file),
            Mask = mask is null || IsAddress(mask) ? null : LocalMask.At(mask) with { Format = format, Band = band },
            Images = images,
            Metadata = metadata,
            Stated = stated,
        };
    }

    /// <summary>Only order tells three colours apart in an upload, so with more bands the Item names each file.</summary>
    private JsonObject BandAssets(CsvRow row)
    {
        var assets = new JsonObject();
        foreach (var column in _columns.Images.Skip(1).Concat(_columns.Infrared))
        {
            if (PathsOf(row, column).FirstOrDefault() is { } path)
            {
                assets[CsvTable.Key(column!)] = new JsonObject { ["href"] = LocalPaths.ToUri(path).AbsoluteUri };
            }
        }

        return assets;
    }

    private JsonObject PropertiesOf(CsvRow row)
    {
        var properties = new JsonObject();
        foreach (var (column, property, isNumber) in _columns.Extra.Where(extra => row.Value(extra.Column) is not null))
        {
            properties[property] = isNumber ? row.Number(column) : row[column];
        }

        if (row.Value(_columns.Datetime) is { } date)
        {
            var text = Instants.IsDateOnly(date) ? $"{date} {row.Value(_columns.TimeOfDay)}".TrimEnd() : date;
            properties["datetime"] = Instants.Format(Instants.Parse(text, $"{row.Place}, {_columns.Datetime}", _dateOrder));
        }

        // A negative figure is a provider's way to say that it has none.
        if (row.Number(_columns.CloudCover) is >= 0 and var cover)
        {
            properties["eo:cloud_cover"] = cover <= 100
                ? cover
                : throw new InputException(row.Place, $"{row.Place}: a cloud cover of {cover} is over 100.");
        }

        return properties;
    }

    private IEnumerable<string> PathsOf(CsvRow row, string? column) =>
        row.Value(column)?.Split([';', '|', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Select(text => PathOf(text, row)) ?? [];

    private string PathOf(string text, CsvRow row) => IsAddress(text)
        ? throw new InputException(row.Place, $"{row.Place}: {Quoting.Quote(text)} is not a local file. Only masks are fetched.")
        : Path.GetFullPath(text.Replace('\\', Path.DirectorySeparatorChar), _folder);
}
