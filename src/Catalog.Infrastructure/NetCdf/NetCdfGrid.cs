using System.Globalization;
using System.Text.RegularExpressions;
using Catalog.Domain;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.NetCdf;

/// <summary>Which dimensions of a variable are its columns and rows, and where they lie.</summary>
internal sealed partial class NetCdfGrid
{
    private readonly IReadOnlyDictionary<string, NetCdfVariable> _variables;
    private readonly NetCdfVariable _variable;

    private NetCdfGrid(IReadOnlyDictionary<string, NetCdfVariable> variables, NetCdfVariable variable, string x, string y)
    {
        _variables = variables;
        _variable = variable;
        X = x;
        Y = y;
    }

    public string X { get; }

    public string Y { get; }

    /// <summary>Null for a variable that is no raster.</summary>
    public static NetCdfGrid? Of(NetCdfVariable variable, IReadOnlyDictionary<string, NetCdfVariable> variables)
    {
        var x = variable.Dimensions.Find(name => IsAxis(name, XName()));
        var y = variable.Dimensions.Find(name => IsAxis(name, YName()));
        return variable.IsNumeric && x is not null && y is not null && x != y ? new(variables, variable, x, y) : null;

        bool IsAxis(string dimension, Regex words)
        {
            var axis = variables.GetValueOrDefault(dimension);
            string?[] names = [dimension, axis?.Text("axis"), axis?.Text("standard_name"), axis?.Text("units")];
            return names.OfType<string>().Any(words.IsMatch);
        }
    }

    /// <summary>The grid with north up, and whether the file stores its columns or its rows the other way round.</summary>
    public (RasterGrid Grid, bool FlipsX, bool FlipsY) Read()
    {
        var width = _variable.SizeOf(X);
        var height = _variable.SizeOf(Y);
        if (Centres(X) is not { } xs || Centres(Y) is not { } ys || width + height <= 2)
        {
            return (new RasterGrid(width, height), false, false);
        }

        // One row or column does not tell its own size.
        var dx = width > 1 ? StepOf(xs, X) : Math.Abs(StepOf(ys, Y));
        var dy = height > 1 ? StepOf(ys, Y) : -Math.Abs(dx);
        var transform = new GeoTransform(
            xs.Min() - (Math.Abs(dx) / 2), Math.Abs(dx), 0, ys.Max() + (Math.Abs(dy) / 2), 0, -Math.Abs(dy));
        return (Crs.Grid(Place(transform), width, height) ?? new RasterGrid(width, height, transform), dx < 0, dy > 0);
    }

    private static double StepOf(double[] centres, string dimension)
    {
        var step = (centres[^1] - centres[0]) / (centres.Length - 1);
        if (!centres.Index().All(centre => Math.Abs(centres[0] + (centre.Index * step) - centre.Item) < Math.Abs(step) / 2))
        {
            throw new InputException(
                "mask",
                $"Its {Quoting.Quote(dimension)} coordinates are not evenly spaced. Resample it to a grid by nearest neighbour.");
        }

        return step;
    }

    private double[]? Centres(string dimension)
    {
        if (_variables.GetValueOrDefault(dimension) is not { IsNumeric: true, Sizes: [> 0] } axis)
        {
            return null;
        }

        var metres = axis.Text("units") == "km" ? 1000 : 1;
        return Array.ConvertAll(axis.Read<double>(), centre => centre * metres);
    }

    /// <summary>Arithmetic in xarray drops a variable's grid_mapping, and leaves the CRS in a variable of a usual name.</summary>
    private Georeference? Place(GeoTransform transform)
    {
        string[] names = [_variable.Text("grid_mapping") ?? "", "spatial_ref", "crs"];
        var mapping = names.Select(_variables.GetValueOrDefault).FirstOrDefault(found => found is not null);
        if ((mapping?.Text("crs_wkt") ?? mapping?.Text("spatial_ref") ?? _variable.Wkt()) is { } wkt)
        {
            return new(transform, null, wkt);
        }

        if (EpsgCode().Match(_variable.Text("crs") ?? "") is { Success: true } code)
        {
            return new(transform, int.Parse(code.ValueSpan, CultureInfo.InvariantCulture), null);
        }

        var isInDegrees = X.StartsWith("lon", StringComparison.OrdinalIgnoreCase)
            || _variables[X].Text("units")?.StartsWith("degrees_e", StringComparison.OrdinalIgnoreCase) == true;
        return isInDegrees ? new(transform, 4326, null) : null;
    }

    [GeneratedRegex("^(x|xdim|lon|longitude|easting|projection_x_coordinate|degrees?_e(ast)?)$", RegexOptions.IgnoreCase)]
    private static partial Regex XName();

    [GeneratedRegex("^(y|ydim|lat|latitude|northing|projection_y_coordinate|degrees?_n(orth)?)$", RegexOptions.IgnoreCase)]
    private static partial Regex YName();

    [GeneratedRegex("(?<=epsg:)[0-9]{4,6}", RegexOptions.IgnoreCase)]
    private static partial Regex EpsgCode();
}
