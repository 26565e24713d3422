using Catalog.Domain.Imaging.Loss;
using Catalog.Domain.Imaging.Pixels;
using static Catalog.Testing.TestImages;

namespace Catalog.Domain.Tests.Imaging;

public class DataLossTests
{
    [Fact]
    public void The_worked_image_is_clean() => Assert.Equal((0, 0, 0), Counts(Find(Draw(A))));

    [Fact]
    public void A_zeroed_block_and_row_are_found_with_their_rectangles()
    {
        var loss = Find(Draw(Damaged(0)));

        Assert.Equal((64, 256, 0), Counts(loss));
        Assert.Equal([new(96, 64, 8, 8)], loss.Blocks.Rectangles());
        Assert.Equal([new(0, 200, 256, 1)], loss.Lines.Rectangles());
    }

    [Fact]
    public void The_same_damage_declared_as_nodata_is_holes() => Assert.Equal((0, 0, 320), Counts(Find(Draw(Damaged(-1)))));

    [Fact]
    public void The_collar_of_a_tilted_scene_is_not_a_hole()
    {
        var loss = Find(Draw((x, y) => Math.Abs(x - 128) + Math.Abs(y - 128) < 120 ? A(x, y) : -1));

        Assert.Equal((0, 0, 0), Counts(loss));
        Assert.Equal(loss.ValidPixels, loss.ImagedPixels);
    }

    [Fact]
    public void Damage_across_the_joins_between_strips_is_found_whole()
    {
        PixelRect block = new(504, 504, 16, 16), rows = new(100, 510, 300, 4), columns = new(511, 20, 2, 400);
        var image = Draw(
            700, 650, (x, y) => new[] { block, rows, columns }.Any(area => Holds(area, x, y)) ? 0 : 90 + (x + y) % 9);

        var loss = Find(image);

        Assert.Equal([block], loss.Blocks.Rectangles());
        Assert.Equal([columns, rows], loss.Lines.Rectangles());
    }

    [Fact]
    public void A_small_cloud_that_touches_all_four_sides_of_a_window_is_not_a_lost_block()
    {
        var image = Draw(64, 64, (x, y) => Math.Abs(x - 27.5) + Math.Abs(y - 27.5) <= 4 ? 250 : 30);

        Assert.Equal((0, 0, 0), Counts(Find(image)));
    }

    [Fact]
    public void Random_bytes_are_a_lost_block_even_in_busy_surroundings()
    {
        var random = new Random(1);

        var loss = Find(Draw(64, 64, (x, y) => (x / 8, y / 8) == (3, 3) ? random.Next(256) : 110 + (x + y) % 2 * 28));

        Assert.Equal([new(24, 24, 8, 8)], loss.Blocks.Rectangles());
    }

    [Fact]
    public void The_plain_ratio_finds_the_dark_block_and_does_not_look_for_lines()
    {
        var loss = DataLoss.Find(Draw(Damaged(0)), new(DataLossMethod.Ratio, Ratio: 4))!;

        Assert.Equal((64, 0, 0), Counts(loss));
    }

    [Fact]
    public void Holes_and_their_rectangles_agree_with_the_definition_on_random_masks()
    {
        var random = new Random(5);
        for (var round = 0; round < 30; round++)
        {
            int width = random.Next(32, 140), height = random.Next(32, 50);
            var share = Math.Pow(random.NextDouble(), 3);
            var valid = Pixels(width, height, (_, _) => random.NextDouble() < share);
            var holes = Find(Draw(width, height, (x, y) => valid[y * width + x] ? 9 : -1)).Holes;
            var rectangles = holes.Rectangles().ToList();

            var expected = Pixels(width, height, (x, y) => !valid[y * width + x]
                && (IsBetween(x, width, i => valid[y * width + i]) || IsBetween(y, height, i => valid[i * width + x])) ? 1 : 0);
            Assert.Equal(expected, Pixels(width, height, (x, y) => rectangles.Count(area => Holds(area, x, y))));
        }

        static bool IsBetween(int at, int length, Func<int, bool> valid) =>
            Enumerable.Range(0, at).Any(valid) && Enumerable.Range(at, length - at).Any(valid);
    }

    [Fact]
    public void Blockiness_of_the_worked_image_is_the_worked_figure()
    {
        Assert.Equal(3.3398, Gbim.Of(Draw(A)).Value!.Value, 1e-4);
        Assert.Equal(1.2624, Npbm.Of(Draw(A)).Value!.Value, 1e-4);
    }

    [Fact]
    public void Transposing_moves_every_pixel_whatever_the_size()
    {
        var random = new Random(6);
        for (var round = 0; round < 20; round++)
        {
            int width = random.Next(1, 40), height = random.Next(1, 40);
            var transposed = Draw(width, height, A, B, Inverse).Transposed();

            var expected = Draw(height, width, (x, y) => A(y, x), (x, y) => B(y, x), (x, y) => Inverse(y, x));
            Assert.Equal(expected.Bytes, transposed.Read(transposed.Bounds).Bytes);
        }
    }

    private static Func<int, int, int> Damaged(int fill) => (x, y) => Holds(new(96, 64, 8, 8), x, y) || y == 200 ? fill : A(x, y);

    private static bool Holds(PixelRect area, int x, int y) => x >= area.X && x < area.Right && y >= area.Y && y < area.Bottom;

    private static DataLoss Find(Picture picture) => DataLoss.Find(picture, new())!;

    private static (long, long, long) Counts(DataLoss loss) => (loss.Blocks.Count, loss.Lines.Count, loss.Holes.Count);
}
