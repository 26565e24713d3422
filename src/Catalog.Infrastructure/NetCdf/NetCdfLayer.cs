using System.Text.RegularExpressions;
using Catalog.Domain;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.NetCdf;

/// <summary>What would be a band in a GeoTIFF: a variable, or one index of its band dimension.</summary>
internal sealed partial class NetCdfLayer
{
    private readonly Dictionary<string, int> _at;
    private readonly double? _fill;
    private readonly double _scale;
    private readonly double _offset;

    /// <param name="at">The index in each dimension but time, rows and columns.</param>
    private NetCdfLayer(string name, NetCdfVariable variable, NetCdfGrid grid, Dictionary<string, int> at)
    {
        Name = name;
        Variable = variable;
        Grid = grid;
        _at = at;
        _fill = variable.Number("_FillValue") ?? variable.Number("missing_value") ?? variable.Number("nodata");
        _scale = variable.Number("scale_factor") ?? 1;
        _offset = variable.Number("add_offset") ?? 0;
    }

    public string Name { get; }

    public NetCdfVariable Variable { get; }

    public NetCdfGrid Grid { get; }

    public bool IsReal => IsPacked || Variable.SampleType is SampleType.Float32 or SampleType.Float64;

    /// <summary>The fill value, which may be a class too. The mask's format settles that, as it does for a nodata tag.</summary>
    public double? NoData => _fill is { } fill ? Decode((float)fill, Wrap) : null;

    private bool IsPacked => _scale != 1 || _offset != 0;

    /// <summary>NetCDF 3 has no unsigned types, so their upper halves are stored as negative numbers.</summary>
    private float Wrap => (Variable.Text("_Unsigned")?.ToLowerInvariant(), Variable.SampleType) switch
    {
        (_, SampleType.Byte) or ("true", SampleType.Int8) => 1 << 8,
        ("true", SampleType.Int16) => 1 << 16,
        _ => 0,
    };

    public static IEnumerable<NetCdfLayer> Of(
        NetCdfVariable variable, IReadOnlyDictionary<string, NetCdfVariable> variables, string? timeDimension)
    {
        if (NetCdfGrid.Of(variable, variables) is not { } grid)
        {
            return [];
        }

        var others = variable.Dimensions.Except([grid.X, grid.Y, timeDimension ?? ""]).ToList();
        var count = others.Aggregate(1.0, (product, dimension) => product * variable.SizeOf(dimension));
        var band = others.MaxBy(variable.SizeOf);
        if (count > Raster.MaxBands || (band is not null && count != variable.SizeOf(band)))
        {
            throw new InputException(
                "mask",
                $"{Quoting.Quote(variable.Name)} has more than rows, columns, times and up to {Raster.MaxBands} bands. "
                + "Save the mask alone, with a time axis whose units are like 'days since 2000-01-01'.");
        }

        // GDAL and rioxarray give a variable a name of their own, and rioxarray keeps the bands' in long_name.
        var names = variables.GetValueOrDefault(band ?? "")?.ReadLabels() ?? [];
        if (names.Count != count && (count > 1 || ToolsName().IsMatch(variable.Name)))
        {
            names = variable.Texts("long_name");
        }

        return Enumerable.Range(0, (int)count).Select(index => new NetCdfLayer(
            names.Count == count ? names[index] : variable.Name,
            variable,
            grid,
            others.ToDictionary(dimension => dimension, dimension => dimension == band ? index : 0)));
    }

    /// <summary>One time step, row by row from the north-west.</summary>
    public float[] Read(string? timeDimension, int step, bool flipsX, bool flipsY)
    {
        var stored = Variable.Read<float>(new Dictionary<string, int>(_at) { [timeDimension ?? ""] = step });
        var width = Variable.SizeOf(Grid.X);
        var height = Variable.SizeOf(Grid.Y);
        var isByColumn = Variable.Dimensions.IndexOf(Grid.X) < Variable.Dimensions.IndexOf(Grid.Y);
        var wrap = Wrap;
        var pixels = new float[stored.Length];
        for (var y = 0; y < height; y++)
        {
            var row = flipsY ? height - 1 - y : y;
            for (var x = 0; x < width; x++)
            {
                var column = flipsX ? width - 1 - x : x;
                pixels[(y * width) + x] = Decode(stored[isByColumn ? (column * height) + row : (row * width) + column], wrap);
            }
        }

        return pixels;
    }

    private float Decode(float stored, float wrap)
    {
        // What was never written holds NetCDF's default fill, 9.97e36.
        if (stored > 1e36 || (IsPacked && stored == (float?)_fill))
        {
            return float.NaN;
        }

        var value = stored < 0 ? stored + wrap : stored;
        return (float)((value * _scale) + _offset);
    }

    [GeneratedRegex("^(band_data|__xarray_dataarray_variable__)$")]
    private static partial Regex ToolsName();
}
