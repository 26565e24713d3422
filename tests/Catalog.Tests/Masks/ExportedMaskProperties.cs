using Catalog.Domain;
using Catalog.Domain.Geo;
using Catalog.Domain.Masks;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Masks;
using Catalog.Testing;
using NetTopologySuite.Geometries;

namespace Catalog.Tests.Masks;

/// <summary>
/// Puts synthetic masks of every raster format through what exports do to them, in seeded random combinations. Each must give the
/// P of the same ground, or a failure or a warning.
/// </summary>
public sealed class ExportedMaskProperties : IDisposable
{
    private const int Side = 24;
    private const int Trials = 120;

    /// <summary>A pixel is a value for each band. With no fill, the format has no way to write it.</summary>
    private static readonly Dictionary<string, Spelling> Formats = new()
    {
        ["landsat-qa-pixel"] = new("QA_PIXEL", Clear: [21824], Cloud: [55052], Fill: [1]),
        ["landsat-pixel-qa"] = new("pixel_qa", [322], [480], [1]),
        ["landsat-bqa"] = new("BQA", [2720], [2800], [1]),
        ["landsat-bqa-pre"] = new("LC81070352015282LGN00_BQA", [20480], [53248], [1]),
        ["sentinel2-scl"] = new("SCL", [4], [9], [0]),
        ["sentinel2-classi"] = new("MSK_CLASSI", [0, 0, 0], [1, 0, 0], null, "OPAQUE CIRRUS SNOW_ICE"),
        ["sentinel2-qa60"] = new("QA60", [0], [1024], null),
        ["maja-clm"] = new("CLM_R2", [0], [3], null),
        ["fmask"] = new("fmask", [1], [2], [0]),
        ["cfmask"] = new("cfmask", [0], [4], [255]),
        ["hls-fmask"] = new("HLS_Fmask", [64], [194], [255]),
        ["planet-udm"] = new("udm", [0], [2], [1]),
        ["planet-udm2"] = new(
            "udm2", [1, 0, 0, 0, 0, 0, 90, 0], [0, 0, 0, 0, 0, 1, 90, 2], [0, 0, 0, 0, 0, 0, 0, 1],
            "clear snow shadow haze_light haze_heavy cloud confidence udm1"),
        ["cbers-cmask"] = new("CMASK", [127], [255], [0]),
        ["probability"] = new("MSK_CLDPRB", [0], [87], null),
        ["omnicloudmask"] = new("OCM", [0], [1], null),
        ["binary"] = new("binary", [0], [1], null),
    };

    private static readonly Geometry WholeScene = GeoJson.Factory.ToGeometry(new(14.5, 15.5, 45.5, 46.5));

    private readonly TempFolder _folder = new();

    private enum Ground
    {
        Clear,
        Cloud,
        Fill,
        Padding,
    }

    public static TheoryData<string> RasterFormats =>
        [.. MaskFormats.Names.Where(name => !name.EndsWith("-gml", StringComparison.Ordinal))];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(RasterFormats))]
    public void An_export_leaves_P_unchanged_or_ends_in_a_failure_or_a_warning(string format)
    {
        var random = new Random(11);
        var right = 0;
        for (var trial = 0; trial < Trials; trial++)
        {
            var ground = Export(Sky(random, hasFill: Formats[format].Fill is not null), random);
            var (name, story) = Write(Formats[format], ground, random);
            DecodedMask decoded;
            try
            {
                // The footprint of the whole scene settles the swath, and must not silence the doubt about a clip.
                decoded = MaskReader.Read(_folder.File("stored"), name, footprint: WholeScene);
            }
            catch (InputException)
            {
                continue;
            }

            var pixels = ground.SelectMany(row => row).ToList();
            long cloud = pixels.Count(pixel => pixel == Ground.Cloud);
            var isRight = decoded.Mask.Count(PixelClass.Cloud) == cloud
                && decoded.Mask.ValidPixels == cloud + pixels.Count(pixel => pixel == Ground.Clear);
            Assert.True(isRight || decoded.Warnings.Count > 0, $"Trial {trial} is silently wrong: {story}");
            right += isRight ? 1 : 0;
        }

        // Refusing or doubting everything would be no answer either.
        Assert.InRange(right, Trials / 2, Trials);
    }

    private static Ground[][] Sky(Random random, bool hasFill)
    {
        var swath = hasFill ? random.Next(Side / 2) : 0;
        var cloudy = random.NextDouble() * 0.8 + 0.1;
        return Draw(Side, Side, (x, y) =>
        {
            if (x + y < swath)
            {
                return Ground.Fill;
            }

            return random.NextDouble() < cloudy ? Ground.Cloud : Ground.Clear;
        });
    }

    private static Ground[][] Export(Ground[][] sky, Random random)
    {
        var (sin, cos) = Math.SinCos(random.NextDouble());
        var scale = 0.5 + random.NextDouble();
        var margin = random.Next(1, 6);
        const int Middle = Side / 2;
        return random.Next(4) switch
        {
            // Clipped to a box, clipped to a round field, padded, and reprojected by nearest neighbour.
            0 => Draw(Side - margin, Middle, (x, y) => sky[y + margin][x + margin]),
            1 => Draw(Side, Side, (x, y) => double.Hypot(x - Middle, y - Middle) < Middle - 1 ? sky[y][x] : Ground.Padding),
            2 => Draw(Side + margin, Side, At),
            _ => Draw(2 * Side, 2 * Side, (x, y) => At(
                (int)Math.Floor(Middle + (scale * ((cos * (x - Side)) - (sin * (y - Side))))),
                (int)Math.Floor(Middle + (scale * ((sin * (x - Side)) + (cos * (y - Side))))))),
        };

        Ground At(int x, int y) => x is >= 0 and < Side && y is >= 0 and < Side ? sky[y][x] : Ground.Padding;
    }

    private static Ground[][] Draw(int width, int height, Func<int, int, Ground> at) =>
        [.. Enumerable.Range(0, height).Select(y => Enumerable.Range(0, width).Select(x => at(x, y)).ToArray())];

    private (string FileName, string Story) Write(Spelling spelling, Ground[][] ground, Random random)
    {
        // Every type that holds the format's values, with what tools pad that type with.
        (SampleType Type, double Greatest, double[] Pads)[] casts =
        [
            (SampleType.Byte, byte.MaxValue, [0, 255]),
            (SampleType.Int16, short.MaxValue, [0, -9999, short.MinValue, -1]),
            (SampleType.UInt16, ushort.MaxValue, [0, ushort.MaxValue]),
            (SampleType.Int32, int.MaxValue, [0, -9999, int.MinValue]),
            (SampleType.Float32, int.MaxValue, [0, double.NaN, double.NegativeInfinity, -9999, float.MinValue]),
        ];
        var (type, _, pads) = random.GetItems(casts.Where(cast => cast.Greatest >= spelling.Cloud.Max()).ToArray(), 1)[0];
        var pad = random.GetItems(pads, 1)[0];
        var marking = random.GetItems(["untagged", "tagged", "mistagged", "alpha"], 1)[0];
        if (spelling.Cloud[0] == pad && marking is "untagged" or "mistagged")
        {
            // Nothing could tell padding from cloud here.
            marking = "tagged";
        }

        var pixels = ground.SelectMany(row => row).ToArray();
        var bands = spelling.BandNames.Select((name, band) => (Name: name, Values: Array.ConvertAll(pixels, pixel => pixel switch
        {
            Ground.Clear => spelling.Clear[band],
            Ground.Cloud => spelling.Cloud[band],
            Ground.Fill => spelling.Fill![band],
            _ => pad,
        }))).ToList();

        var isStacked = random.Next(3) == 0;
        if (isStacked)
        {
            bands.Add(("B4", Array.ConvertAll(pixels, _ => (double)random.Next(256))));
            bands.Add(("B8", Array.ConvertAll(pixels, _ => (double)random.Next(256))));
            bands = [.. bands.OrderBy(_ => random.Next())];
        }

        if (marking == "alpha")
        {
            bands.Add(("dataMask", Array.ConvertAll(pixels, pixel => pixel == Ground.Padding ? 0.0 : 1)));
        }
        else if (!isStacked && bands.Count == 1 && random.Next(4) == 0)
        {
            // The sender's own flag, which is no alpha band.
            bands.Add(("", Array.ConvertAll(pixels, pixel => pixel == Ground.Cloud ? 1.0 : 0)));
        }

        // A tag that was copied from the provider's file, whatever the padding is.
        double? tag = marking == "mistagged" ? spelling.Fill?[0] ?? byte.MaxValue : null;
        Action<RasterGrid, List<(string, double[])>, double?> save = type switch
        {
            SampleType.Byte => Save<byte>,
            SampleType.Int16 => Save<short>,
            SampleType.UInt16 => Save<ushort>,
            SampleType.Int32 => Save<int>,
            _ => Save<float>,
        };
        var grid = Crs.Grid(32633, ground[0].Length, ground.Length, GeoTransform.NorthUp(500_000, 5_100_000, 30));
        save(grid, bands, marking == "tagged" ? pad : tag);
        var story = $"{type}, padded with {pad}, {marking}, bands {string.Join(' ', bands.Select(band => band.Name))}";
        return (isStacked ? "export.tif" : $"scene_{spelling.Name}.tif", story);
    }

    private void Save<T>(RasterGrid grid, List<(string Name, double[] Values)> bands, double? noData)
        where T : unmanaged, System.Numerics.INumber<T> => RasterWriter.Write(
        _folder.File("stored"),
        grid,
        bands.ConvertAll(band => Array.ConvertAll(band.Values, T.CreateChecked)),
        noData: noData,
        names: bands.ConvertAll(band => band.Name));

    private sealed record Spelling(string Name, double[] Clear, double[] Cloud, double[]? Fill, string? Bands = null)
    {
        public string[] BandNames => Bands?.Split(' ') ?? [Name];
    }
}
