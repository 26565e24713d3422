using Catalog.Domain.Clouds;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;

namespace Catalog.Bench.Concentration;

/// <summary>A square of a mask, measured by itself. Shadow counts as clear, since only some masks mark it.</summary>
internal sealed class Window
{
    public const double LeastP = 1;
    public const double MostP = 25;

    private const double MostSideMetres = 27_000;
    private const double LeastValidShare = 0.9;

    private readonly Dictionary<double, double> _touched = [];

    private Window(StudyMask source)
    {
        Source = source;
        Measures = Measure(CloudSettings.Default);
    }

    /// <summary>The window's own pixels and grid, under its mask's name.</summary>
    public StudyMask Source { get; }

    public CloudMeasures Measures { get; }

    /// <summary>The windows that tile a mask, but for those with much fill or with a P at which K decides nothing.</summary>
    public static IEnumerable<Window> CutFrom(StudyMask source)
    {
        var side = Math.Min(MostSideMetres, source.ShorterSideMetres);
        var (width, height) = ((int)Math.Round(side / source.Pixel.Width), (int)Math.Round(side / source.Pixel.Height));
        for (var top = 0; top + height <= source.Mask.Height; top += height)
        {
            for (var left = 0; left + width <= source.Mask.Width; left += width)
            {
                var cut = Cut(source, left, top, width, height);
                if (cut.Mask.ValidPixels >= LeastValidShare * width * height
                    && new Window(cut) is { Measures.CloudPercent: >= LeastP and <= MostP } window)
                {
                    yield return window;
                }
            }
        }
    }

    public CloudMeasures Measure(CloudSettings settings) => CloudAnalysis.Of(Source.Mask, Source.Grid, settings).Measures;

    /// <summary>The percent of plots that cloud touches.</summary>
    public double Touched(double plotMetres)
    {
        if (!_touched.TryGetValue(plotMetres, out var percent))
        {
            percent = 100 - Measure(new() { PlotMetres = plotMetres }).ClearPlotPercent!.Value;
            _touched[plotMetres] = percent;
        }

        return percent;
    }

    /// <summary>The measures of a copy with larger square pixels, each taking the class at its centre, as a warp does.</summary>
    public CloudMeasures MeasureCoarser(double pixelMetres)
    {
        var (across, down) = (pixelMetres / Source.Pixel.Width, pixelMetres / Source.Pixel.Height);
        var coarse = RunMask.Create(
            (int)(Source.Mask.Width / across),
            (int)(Source.Mask.Height / down),
            (x, y) => Source.Mask[(int)((x + 0.5) * across), (int)((y + 0.5) * down)]);
        return CloudAnalysis.Of(coarse, new(coarse.Width, coarse.Height, PixelMetres: pixelMetres)).Measures;
    }

    private static StudyMask Cut(StudyMask source, int left, int top, int width, int height)
    {
        var builder = new RunMaskBuilder(width);
        for (var y = top; y < top + height; y++)
        {
            var row = source.Mask.Row(y);
            for (var i = RunMask.IndexOfRunAt(row, left); i < row.Length && row[i].Start < left + width; i++)
            {
                var pixelClass = row[i].Class == PixelClass.Shadow ? PixelClass.Clear : row[i].Class;
                builder.Extend(Math.Min(row[i].End - left, width), pixelClass);
            }
        }

        var grid = source.Grid with { Width = width, Height = height, Transform = Moved(source.Grid.Transform, left, top) };
        return source with { Mask = builder.Build(), Grid = grid };
    }

    private static GeoTransform? Moved(GeoTransform? transform, int left, int top) =>
        transform is { } old && old.ToWorld(left, top) is var (x, y) ? old with { OriginX = x, OriginY = y } : null;
}
