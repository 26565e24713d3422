using Catalog.Domain.Fields;
using Catalog.Domain.Masks;

namespace Catalog.Domain.Tests.Fields;

public class LookTests
{
    private static readonly DateTimeOffset May1 = new(2024, 5, 1, 10, 0, 0, TimeSpan.Zero);

    [Fact]
    public void Scenes_of_one_platform_minutes_apart_are_one_pass()
    {
        SceneRef[] scenes =
        [
            new(1, "a", "west", May1, "sentinel-2a"),
            new(2, "b", "east", May1.AddSeconds(14), "Sentinel-2A"),
            new(3, "a", "other satellite", May1.AddSeconds(20), "landsat-9"),
            new(4, "a", "next orbit", May1.AddMinutes(100), "sentinel-2a"),
            new(5, "c", "unnamed", May1.AddDays(1), null),
            new(6, "c", "unnamed too", May1.AddDays(1), null),
            new(7, "d", "unnamed elsewhere", May1.AddDays(1).AddSeconds(1), null),
        ];

        Assert.Equal(
            "12 3 4 56 7", string.Join(' ', Look.Passes(scenes).Select(pass => string.Concat(pass.Select(scene => scene.Key)))));
    }

    [Theory]
    [InlineData(0, 10, 100, 100, 1)]
    [InlineData(12, 18, 100, 100, 1)]
    [InlineData(5, 25, 100, 75, 2)]
    [InlineData(-5, 35, 75, 50, 2)]
    public void Overlapping_scenes_count_each_pixel_once(int left, int right, double covered, double clear, int scenes)
    {
        var field = Plane.Field($"POLYGON(({left} 0,{right} 0,{right} 4,{left} 4,{left} 0))");
        var masks = new Dictionary<long, SceneMask>
        {
            [1] = Plane.Stored(RunMask.Create(20, 4, (_, _) => PixelClass.Clear), field),
            [2] = Plane.Stored(RunMask.Create(20, 4, (_, _) => PixelClass.Cloud), field, west: 10 * Plane.Pixel),
        };

        var look = Look.Of(field, [Scene(2), Scene(1)], masks)!;

        Assert.Equal(scenes, look.Scenes.Count);
        Assert.Equal(new Shares(covered, clear, covered - clear, 0, 0), look.Shares);
    }

    [Theory]
    [InlineData(Period.Week, "04-29:3 05-06:5 05-27:31")]
    [InlineData(Period.Month, "05-01:3 06-01:31")]
    internal void The_best_look_of_a_period_is_its_clearest(Period period, string expected)
    {
        Look[] looks = [LookOn(0, 20), LookOn(3, 90), LookOn(4, 80), LookOn(5, 10), LookOn(31, 0)];

        var best = Season.Best(looks, period).Select(
            pick => FormattableString.Invariant($"{pick.Start:MM-dd}:{pick.Look.Scenes[0].Key}"));

        Assert.Equal(expected, string.Join(' ', best));
    }

    [Theory]
    [InlineData(new[] { 2, 20, 25 }, 2, 20)]
    [InlineData(new[] { 20, 25 }, 0, 20)]
    [InlineData(new[] { 0, 5 }, 5, 30)]
    [InlineData(new int[0], 0, 30)]
    public void A_gap_may_run_to_either_end_of_the_season(int[] clearDays, int from, int to)
    {
        var first = new DateOnly(2024, 5, 1);

        var gap = Season.LongestGap(clearDays.Select(day => LookOn(day, 100)), first, first.AddDays(30));

        Assert.Equal(new Gap(first.AddDays(from), first.AddDays(to)), gap);
    }

    [Fact]
    public void A_cover_takes_the_scene_that_adds_most_fields_and_names_the_fields_never_seen()
    {
        Look[] Clear(params int[] days) => [.. days.Select(day => LookOn(day, 100))];

        var cover = SceneCover.Find(
            [Clear(1, 2), Clear(1, 2), Clear(1, 4), Clear(2, 3), Clear(1), Clear(3), [LookOn(1, 5)]], IsClear);

        Assert.Equal(["1: 0 1 2 4", "3: 3 5"], cover.Scenes.Select(pick => $"{pick.Scene.Key}: {string.Join(' ', pick.Fields)}"));
        Assert.Equal([6], cover.Unseen);
    }

    [Fact]
    public void A_field_across_an_edge_brings_both_its_scenes_into_a_cover()
    {
        var half = new Shares(50, 50, 0, 0, 0);
        var mosaic = new Look(new Shares(100, 100, 0, 0, 0), [Scene(1), Scene(2)], [new(Scene(1), half), new(Scene(2), half)]);

        var cover = SceneCover.Find([[mosaic], [LookOn(2, 100), LookOn(9, 100)]], IsClear);

        Assert.Equal(["1: 0", "2: 0 1"], cover.Scenes.Select(pick => $"{pick.Scene.Key}: {string.Join(' ', pick.Fields)}"));
    }

    private static bool IsClear(Shares shares) => shares.Clear >= 90;

    private static SceneRef Scene(int day) => new(day, "c", $"scene {day}", May1.AddDays(day), null);

    private static Look LookOn(int day, double clear)
    {
        var shares = new Shares(100, clear, 100 - clear, 0, 0);
        return new Look(shares, [Scene(day)], [new(Scene(day), shares)]);
    }
}
