using Catalog.Domain.Imaging;
using Catalog.Domain.Imaging.Loss;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Infrastructure.Imaging;
using Catalog.Testing;

namespace Catalog.Tests.Imaging;

/// <summary>Damage of known place, put into every real image. Precision and recall are counted in cells of 8×8 pixels.</summary>
public class InjectedDamageTests(ITestOutputHelper output)
{
    private static readonly Lazy<List<(string Name, Picture Pixels)>> Clean = new(Load);

    [Fact]
    public void Clean_scenes_raise_no_alarm()
    {
        output.WriteLine($"{Images().Count} images, {Images().Sum(image => image.Pixels.Bounds.Area) / 1e6:F1} megapixels");
        Assert.Empty(Images().Where(image => Found(image.Pixels).Count > 0).Select(image => image.Name));
    }

    [Fact]
    public void False_alarms_stay_rare_wherever_the_grid_falls()
    {
        var cells = Enumerable.Range(1, 7).Sum(shift => Images().Sum(image => Found(Shifted(image.Pixels, shift)).Count));

        output.WriteLine($"{cells} false cells at the seven other diagonal offsets");
        Assert.InRange(cells, 0, 4);
    }

    [Theory]
    [InlineData("colour", 8, 8)]
    [InlineData("colour", 16, 16)]
    [InlineData("zero", 8, 8)]
    [InlineData("zero", 16, 16)]
    [InlineData("noise", 8, 8)]
    [InlineData("noise", 16, 16)]
    [InlineData("zero", 200, 1)]
    [InlineData("zero", 200, 4)]
    [InlineData("zero", 2, 200)]
    public void Injected_damage_is_found(string fill, int width, int height)
    {
        var random = new Random(7);
        double hits = 0, found = 0, injected = 0;
        foreach (var (_, clean) in Images())
        {
            var damaged = new Picture(clean.Width, clean.Height, clean.Bands);
            clean.Bytes.CopyTo(damaged.Bytes);
            var areas = Places(clean, width, height, random);
            areas.ForEach(area => Damage(damaged, area, fill, random));
            HashSet<(int, int)> truth = Cells(areas), alarms = Found(damaged);
            (hits, found, injected) = (hits + truth.Count(alarms.Contains), found + alarms.Count, injected + truth.Count);
        }

        output.WriteLine($"{fill} {width}x{height}: {injected} cells, precision {hits / found:F3}, recall {hits / injected:F3}");
        Assert.InRange(hits / found, 0.95, 1);
        Assert.InRange(hits / injected, 0.95, 1);
    }

    private static List<(string Name, Picture Pixels)> Images()
    {
        SharedData.PathOf("data/imagery");
        return Clean.Value;
    }

    /// <summary>
    /// Every image but the Landsat 7 one, whose scan-line gaps are real loss. Red, green and blue files go together.
    /// </summary>
    private static List<(string, Picture)> Load()
    {
        var images = Directory.GetFiles(SharedData.PathOf("data/imagery"), "*", SearchOption.AllDirectories)
            .Where(path => !path.EndsWith(".xml", StringComparison.Ordinal) && !path.Contains("LE07"))
            .Order(StringComparer.Ordinal)
            .GroupBy(path => System.Text.RegularExpressions.Regex.Replace(path, @"(?i)B0?[234]\.tif$", ""));
        return [.. images.Select(paths => (Path.GetFileName(paths.First()), Read([.. paths.Select(ImageFile.At)])))];

        static Picture Read(ImageFile[] files)
        {
            using var image = StagedImage.Open(files, ImagingSettings.Default);
            return image.Read(image.Bounds);
        }
    }

    /// <summary>
    /// Up to 20 places on the grid, apart from one another, and clear of the edges, of nodata and of black collars.
    /// </summary>
    private static List<PixelRect> Places(Picture image, int width, int height, Random random)
    {
        var places = new List<PixelRect>();
        for (var tries = 0; tries < 200 && places.Count < 20; tries++)
        {
            int x = random.Next(1, (image.Width - width) / 8 - 1) * 8, y = random.Next(1, (image.Height - height) / 8 - 1) * 8;
            var around = new PixelRect(x - 8, y - 8, width + 16, height + 16);
            (int X, int Y)[] corners = [(x, y), (x + width, y), (x, y + height), (x + width, y + height)];
            if (image.IsValid(around) && corners.All(corner => image.At(corner.X, corner.Y, image.Bands / 2) > 4)
                && !places.Exists(
                    other =>
                        other.X < around.Right && around.X < other.Right && other.Y < around.Bottom && around.Y < other.Bottom))
            {
                places.Add(new(x, y, width, height));
            }
        }

        return places;
    }

    private static Picture Shifted(Picture image, int shift) =>
        image.Read(new(shift, shift, image.Width - shift, image.Height - shift));

    private static void Damage(Picture image, PixelRect area, string fill, Random random)
    {
        for (var band = 0; band < image.Bands; band++)
        {
            var level = fill == "zero" ? (byte)0 : (byte)random.Next(256);
            for (var y = area.Y; y < area.Bottom; y++)
            {
                var row = image.Row(y, band).Slice(area.X, area.Width);
                row.Fill(level);
                random.NextBytes(fill == "noise" ? row : []);
            }
        }
    }

    private static HashSet<(int, int)> Found(Picture image)
    {
        var loss = DataLoss.Find(image, new())!;
        return Cells(loss.Blocks.Rectangles().Concat(loss.Lines.Rectangles()));
    }

    private static HashSet<(int, int)> Cells(IEnumerable<PixelRect> areas) =>
    [
        .. from area in areas
           from x in Enumerable.Range(area.X / 8, (area.Right - 1) / 8 - area.X / 8 + 1)
           from y in Enumerable.Range(area.Y / 8, (area.Bottom - 1) / 8 - area.Y / 8 + 1)
           select (x, y),
    ];
}
