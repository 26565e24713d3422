using System.Numerics;

namespace Catalog.Cli.Demo;

/// <param name="Corners">In the region's pixels.</param>
/// <param name="Delay">How many days its crop is behind the calendar.</param>
internal sealed record Parcel(Vector2[] Corners, Crop Crop, int Delay, float Brightness)
{
    public Vector2 Centre => (Corners[0] + Corners[2]) / 2;

    public float Area => Vector2.Distance(Corners[0], Corners[1]) * Vector2.Distance(Corners[1], Corners[2]);
}

/// <summary>A made-up plain: a patchwork of parcels with tracks between them, and a river lined with woods.</summary>
internal sealed class Farmland
{
    public const int Side = 1024;

    private const float WoodsHalfWidth = 26;

    private static readonly Vector3 Track = Crop.ToVector(0xA09680);
    private static readonly Vector3 Water = Crop.ToVector(0x3C5A60);
    private static readonly Matrix3x2 SurveyToPixels =
        Matrix3x2.CreateRotation(0.3f) * Matrix3x2.CreateTranslation(Side / 2f, Side / 2f);

    private readonly Random _random;
    private readonly Noise _noise;
    private readonly List<Parcel> _parcels = [];
    private readonly Ground[] _ground = new Ground[Side * Side];
    private readonly Vector2[] _river;

    public Farmland(Random random, Noise noise)
    {
        (_random, _noise) = (random, noise);
        _river = [.. Enumerable.Range(-20, Side + 40).Select(RiverAt)];
        Divide(new Vector2(-0.65f * Side), new Vector2(0.65f * Side));
        LayRiver();
    }

    /// <summary>The parcels that neither the river nor its woods cut into.</summary>
    public IEnumerable<Parcel> WholeFields => _parcels.Where(parcel => parcel.Crop != Crop.Woodland && IsClearOfRiver(parcel));

    /// <summary>The colour at each of the region's pixels (x, y) on a day of the year.</summary>
    public Func<int, int, Vector3> On(int day)
    {
        var crops = _parcels.ConvertAll(parcel => parcel.Crop.ColourOn(day - parcel.Delay) * parcel.Brightness);
        var woods = Crop.Woodland.ColourOn(day);
        return ColourAt;

        Vector3 ColourAt(int x, int y)
        {
            var ground = _ground[(y * Side) + x];
            var land = Vector3.Lerp(Vector3.Lerp(crops[ground.Parcel], Track, ground.Track), woods, ground.Woods);
            return Vector3.Lerp(land * ground.Brightness, Water, ground.Water);
        }
    }

    private static Vector2 RiverAt(int y) =>
        new(250 - (0.1f * y) + (45 * MathF.Sin(y / 95f)) + (22 * MathF.Sin((y / 23f) + (2 * MathF.Sin(y / 61f)))), y);

    private bool IsClearOfRiver(Parcel parcel)
    {
        var clearance = WoodsHalfWidth + Vector2.Distance(parcel.Corners[0], parcel.Centre);
        return _river.All(point => Vector2.Distance(point, parcel.Centre) > clearance);
    }

    /// <summary>
    /// Splits a rectangle of the survey grid, mostly across its length, until the pieces are the size of fields.
    /// </summary>
    private void Divide(Vector2 near, Vector2 far)
    {
        var size = far - near;
        if (size.X * size.Y < _random.Next(500, 3200) && Math.Max(size.X, size.Y) < 75)
        {
            AddParcel(near, far);
            return;
        }

        var cut = near + (size * float.Lerp(0.33f, 0.67f, _random.NextSingle()));
        var isAcrossX = size.X > size.Y * float.Lerp(0.4f, 1.8f, _random.NextSingle());
        Divide(near, isAcrossX ? far with { X = cut.X } : far with { Y = cut.Y });
        Divide(isAcrossX ? near with { X = cut.X } : near with { Y = cut.Y }, far);
    }

    private void AddParcel(Vector2 near, Vector2 far)
    {
        Vector2[] outline = [near, near with { X = far.X }, far, near with { Y = far.Y }];
        var corners = Array.ConvertAll(outline, corner => Vector2.Transform(corner, SurveyToPixels));
        var crop = _random.Next(28) == 0 ? Crop.Woodland : Crop.Rotation[_random.Next(Crop.Rotation.Length)];
        var (least, most) = (corners.Aggregate(Vector2.Min), corners.Aggregate(Vector2.Max));
        Matrix3x2.Invert(SurveyToPixels, out var toSurvey);
        for (var y = Math.Max(0, (int)least.Y); y < Math.Min(Side, most.Y); y++)
        {
            for (var x = Math.Max(0, (int)least.X); x < Math.Min(Side, most.X); x++)
            {
                var point = Vector2.Transform(new Vector2(x + 0.5f, y + 0.5f), toSurvey);
                var margins = Vector2.Min(point - near, far - point);
                if (Math.Min(margins.X, margins.Y) is var margin and >= 0)
                {
                    var grain = (crop == Crop.Woodland ? 0.4f : 0.07f) * _noise.At(point * 9);
                    var brightness = 1 + grain + (0.17f * _noise.At(point * 1.1f));
                    _ground[(y * Side) + x] = new Ground(_parcels.Count, brightness, Track: 0.6f * Noise.Ease(1.2f, 0, margin));
                }
            }
        }

        _parcels.Add(new Parcel(corners, crop, _random.Next(-10, 11), float.Lerp(0.88f, 1.12f, _random.NextSingle())));
    }

    private void LayRiver()
    {
        const int Reach = 2 * (int)WoodsHalfWidth;
        for (var y = 0; y < Side; y++)
        {
            var reach = _river[y..(y + 40)];
            for (var x = Math.Max(0, (int)RiverAt(y).X - Reach); x < RiverAt(y).X + Reach; x++)
            {
                var point = new Vector2(x, y);
                var distance = reach.Min(bed => Vector2.Distance(bed, point));
                var woods = Noise.Ease(1, -1, distance - Math.Min(WoodsHalfWidth, 12 + (16 * _noise.At(point * 1.6f))));
                ref var ground = ref _ground[(y * Side) + x];
                var brightness = ground.Brightness + (0.35f * woods * _noise.At(point * 9));
                ground = ground with { Brightness = brightness, Woods = woods, Water = Noise.Ease(4.5f, 3, distance) };
            }
        }
    }

    /// <summary>One pixel: its parcel, and how much of it other things cover.</summary>
    private readonly record struct Ground(int Parcel, float Brightness, float Track, float Woods = 0, float Water = 0);
}
