using Catalog.Domain;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;
using Catalog.Infrastructure.NetCdf;

namespace Catalog.Cli.Import.Folders;

/// <summary>Converts the mask in a NetCDF file to GeoTIFF, as a scene for each time step.</summary>
internal static class CubeScenes
{
    /// <param name="folder">Takes the GeoTIFFs.</param>
    public static List<SceneFiles> Convert(string path, string folder, ImportOptions options, ImportReport report)
    {
        using var cube = NetCdfCube.Open(path);
        var stem = Path.GetFileNameWithoutExtension(path);
        var names = cube.Layers.ConvertAll(layer => layer.Name);
        if (!options.SaysWhatMasksAre && RasterBands.MaskRank([stem, .. names]) is null)
        {
            report.Skip(path, SkipReasons.UnknownCube);
            return [];
        }

        if (names.Count == 0)
        {
            throw new InputException(path, $"{path} has no variable whose dimensions include x and y, or lon and lat.");
        }

        var format = options.MaskFormat is null ? null : MaskFormats.Parse(options.MaskFormat);
        var bands = MaskBands.Choose(names, options.MaskBand, format, stem);
        List<NetCdfLayer> layers = [.. bands.Numbers.Select(number => cube.Layers[number - 1])];
        var times = cube.ReadTimes();
        List<SceneFiles> scenes = [];
        for (var step = 0; step < Math.Max(1, times.Count); step++)
        {
            var source = times.Count > 1 ? $"{path}, time step {step + 1}" : path;
            var file = Path.Combine(Directory.CreateDirectory(Path.Combine(folder, $"step{step + 1}")).FullName, $"{stem}.tif");
            if (!cube.TryWrite(file, layers, step))
            {
                report.Skip(source, SkipReasons.EmptyStep);
                continue;
            }

            var mask = new LocalMask(file, $"{bands.TellingName}.tif") { IsMaskAlone = true };
            scenes.Add(new SceneFiles(source) { Name = NameOf(stem, times, step), Mask = mask });
        }

        return scenes;
    }

    private static ProductName NameOf(string stem, List<DateTimeOffset> times, int step)
    {
        var product = ProductName.Parse(stem);
        if (times.Count == 0)
        {
            return product ?? new(stem, null, null);
        }

        var time = times[step];
        if (times.Count == 1 && product is not null)
        {
            return product with { Time = time };
        }

        // Neighbouring tiles of one pass have one time.
        var earlier = times.Take(step).Count(other => other.ToUnixTimeSeconds() == time.ToUnixTimeSeconds());
        return new($"{stem}_{time:yyyyMMdd'T'HHmmss}{(earlier > 0 ? $"_{earlier + 1}" : "")}", time, null);
    }
}
