using System.Text.Json.Nodes;
using Catalog.Testing;
using Catalog.Tests.Support;
using static Catalog.Testing.TestImages;

namespace Catalog.Tests.Imaging;

public sealed class ImageCommandTests : IDisposable
{
    private static readonly string Tool = Path.Combine(AppContext.BaseDirectory, "Catalog.Cli.dll");

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Compare_prints_the_nine_metrics_as_JSON()
    {
        var output = await Programs.OutputAsync(
            "dotnet", Tool, "compare", _folder.Image("a.png", A), _folder.Image("b.tif", B), "--json");

        string[] names = ["mse", "rmse", "max_deviation", "psnr", "minkowski", "ssim", "ms_ssim", "uqi", "vifp"];
        Assert.Equal(
            [21.5630, 4.6436, 8, 34.7937, 5.0712, 0.8540, 0.9759, 0.7283, 0.5776],
            names.Select(name => Math.Round((double)JsonNode.Parse(output)![name]!, 4)));
    }

    [Fact]
    public async Task Compare_asks_for_the_peak_of_real_numbers_rather_than_guess_it()
    {
        var real = _folder.Image<float>("real.tif", (40, 40), null, A);

        var (exitCode, output) = await Programs.RunAsync("dotnet", Tool, "compare", real, real);

        Assert.Equal(1, exitCode);
        Assert.Contains("Give the peak", output);
    }

    [Fact]
    public async Task Rotation_prints_a_sweep_and_saves_its_plot()
    {
        var plot = _folder.File("plots/sweep.svg");

        var output = await Programs.OutputAsync(
            "dotnet", Tool, "rotation", _folder.Image("a.tif", A), "--angles", "36", "--plot", plot);

        Assert.Matches(@"36 +Lanczos4 +1\.245e-6 .* 37\.90", output);
        Assert.StartsWith("<svg", File.ReadAllText(plot));
    }
}
