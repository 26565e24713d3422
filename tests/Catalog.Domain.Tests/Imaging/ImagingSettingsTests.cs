using Catalog.Domain.Imaging;

namespace Catalog.Domain.Tests.Imaging;

public class ImagingSettingsTests
{
    [Fact]
    public void Settings_survive_a_round_trip_and_missing_members_take_their_defaults()
    {
        var settings = ImagingSettings.Parse(
            """
            {"metrics": ["jpeg"], "range": {"min": 0, "max": 4000}, "data_loss": {"method": "ratio"},
             "compression_table": {"jpeg": [5, null, 50, 80, 100]}}
            """);

        Assert.Equal(settings.ToJson(), ImagingSettings.Parse(settings.ToJson()).ToJson());
        Assert.Equal((2, 7), (settings.DataLoss.Ratio, settings.Tolerances.Count));
    }

    [Theory]
    [InlineData("""{"metrics":["sparkle"]}""", "metrics")]
    [InlineData("""{"metrics":[null]}""", "metrics")]
    [InlineData("""{"metric":[]}""", "metric")]
    [InlineData("""{"range":{"min":5,"max":5}}""", "range")]
    [InlineData("""{"range":{"min":5}}""", "range")]
    [InlineData("""{"bands":[1,2]}""", "bands")]
    [InlineData("""{"tolerances":[1,2]}""", "tolerances")]
    [InlineData("""{"tolerances":null}""", "tolerances")]
    [InlineData("""{"data_loss":{"method":"guess"}}""", "data_loss.method")]
    [InlineData("""{"compression_table":{"webp":[]}}""", "compression_table")]
    [InlineData("""{"compression_table":{"jpeg":null}}""", "compression_table.jpeg")]
    [InlineData("""{"compression_table":{"jpeg":[1,2,3,4,5]}}""", "compression_table.jpeg")]
    [InlineData("null", "settings")]
    [InlineData("{", "settings")]
    public void A_wrong_setting_is_refused_by_name(string json, string field) =>
        Assert.Equal(field, Assert.Throws<InputException>(() => ImagingSettings.Parse(json)).Field);
}
