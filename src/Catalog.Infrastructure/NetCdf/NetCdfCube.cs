using System.Numerics;
using Catalog.Domain;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Gdal;
using static Catalog.Infrastructure.NetCdf.NetCdfNative;

namespace Catalog.Infrastructure.NetCdf;

/// <summary>
/// A NetCDF file as layers and time steps, to be written out as GeoTIFFs. Only for the user's own files, in a command: HDF5 can
/// name other files, so the service never opens one.
/// </summary>
internal sealed unsafe class NetCdfCube : IDisposable
{
    private const string Driver = "netCDF";
    private const int MaxSteps = 100_000;

    private readonly DatasetHandle _dataset;
    private readonly Dictionary<string, NetCdfVariable> _variables = [];
    private NetCdfVariable? _time;

    private NetCdfCube(DatasetHandle dataset) => _dataset = dataset;

    public List<NetCdfLayer> Layers { get; private set; } = [];

    private string? TimeDimension => _time?.Dimensions.FirstOrDefault();

    /// <exception cref="InputException">It is damaged or no NetCDF, or GDAL lacks the driver.</exception>
    public static NetCdfCube Open(string path)
    {
        using (var file = File.OpenRead(path))
        {
            if (ClassicNetCdf.IsCutShort(file))
            {
                throw new InputException(path, $"{path} is cut short. Get it again.");
            }
        }

        GdalLibrary.RegisterRasterDriver(Driver);
        GdalLibrary.SilenceHdf5OnThisThread();
        var dataset = GdalLibrary.Open(Path.GetFullPath(path), OpenMultidimensional, [Driver]);
        if (dataset.IsInvalid)
        {
            throw new InputException(path, GdalLibrary.HasDriver(Driver)
                ? $"{path} is not a readable NetCDF file: it is cut short, damaged or in another format."
                : $"{path} is NetCDF, and this GDAL lacks its netCDF driver. Install that, or save the mask as GeoTIFF.");
        }

        var cube = new NetCdfCube(dataset);
        try
        {
            cube.FindLayers();
            return cube;
        }
        catch
        {
            cube.Dispose();
            throw;
        }
    }

    /// <summary>The time of each step; none when the file has no time axis, and so one step.</summary>
    public List<DateTimeOffset> ReadTimes()
    {
        if (_time is null)
        {
            return [];
        }

        if (_time.Sizes is [0 or > MaxSteps])
        {
            throw new InputException("time", $"It has {_time.Sizes[0]:N0} time steps; it must have 1 to {MaxSteps:N0}.");
        }

        var units = _time.Text("units")!;
        var calendar = _time.Text("calendar");
        return [.. _time.Read<double>().Select(value => TimeUnits.ToInstant(value, units, calendar))];
    }

    /// <summary>Writes one time step of some layers as the bands of a GeoTIFF.</summary>
    /// <returns>False, with nothing written, when the step holds only fill.</returns>
    public bool TryWrite(string path, IReadOnlyList<NetCdfLayer> layers, int step)
    {
        var (grid, flipsX, flipsY) = layers[0].Grid.Read();
        if (layers.Any(layer => layer.Grid.X != layers[0].Grid.X || layer.Grid.Y != layers[0].Grid.Y))
        {
            throw new InputException("mask", "The mask's variables are on different grids.");
        }

        List<float[]> bands = [.. layers.Select(layer => layer.Read(TimeDimension, step, flipsX, flipsY))];
        List<string> names = [.. layers.Select(layer => layer.Name)];
        var noData = layers[0].NoData;

        // A fill of 0 or 1 may be clear sky or cloud too.
        var sureFill = noData is null or 0 or 1 ? float.NaN : (float)noData;
        if (bands.TrueForAll(pixels => Array.TrueForAll(pixels, pixel => float.IsNaN(pixel) || pixel == sureFill)))
        {
            return false;
        }

        // A mask's format is checked against its type, and real probabilities are read otherwise than whole ones.
        if (layers.Any(layer => layer.IsReal))
        {
            Write(bands);
        }
        else if (layers.All(layer => layer.Variable.SampleType == SampleType.Byte))
        {
            Write(bands.ConvertAll(Whole<byte>));
        }
        else
        {
            Write(bands.ConvertAll(Whole<int>));
        }

        return true;

        void Write<T>(List<T[]> pixels)
            where T : unmanaged =>
            RasterWriter.Write(path, grid, pixels, "GTiff", ["COMPRESS=DEFLATE"], noData, names);
    }

    public void Dispose()
    {
        foreach (var variable in _variables.Values)
        {
            variable.Dispose();
        }

        _dataset.Dispose();
    }

    private static T[] Whole<T>(float[] pixels)
        where T : INumberBase<T> => Array.ConvertAll(pixels, T.CreateSaturating);

    private void FindLayers()
    {
        var root = GDALDatasetGetRootGroup(_dataset);
        foreach (var name in TakeStrings(GDALGroupGetMDArrayNames(root, ["SHOW_ALL=YES", null])))
        {
            if (GDALGroupOpenMDArray(root, name, 0) is not 0 and var array)
            {
                _variables[name] = new NetCdfVariable(array, name);
            }
        }

        GDALGroupRelease(root);

        // Selecting one time in xarray leaves it as a variable of no dimensions. STAC cubes also have times of processing.
        var rasters = _variables.Values.Where(variable => NetCdfGrid.Of(variable, _variables) is not null).ToList();
        _time = _variables.Values
            .Where(variable => variable.IsNumeric && TimeUnits.IsTime(variable.Text("units")))
            .Where(variable => variable.Name is "time" or "t" || variable.Text("standard_name") == "time"
                || variable.Dimensions.SequenceEqual([variable.Name]))
            .FirstOrDefault(variable => variable.Dimensions is []
                || (variable.Dimensions is [var only] && rasters.Exists(raster => raster.Dimensions.Contains(only))));

        // A layer that does not change with time, such as a field's outline, is no cloud mask.
        Layers =
        [
            .. rasters.Where(raster => TimeDimension is null || raster.Dimensions.Contains(TimeDimension))
                .SelectMany(raster => NetCdfLayer.Of(raster, _variables, TimeDimension)),
        ];
    }
}
