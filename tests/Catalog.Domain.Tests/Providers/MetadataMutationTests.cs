using System.Buffers;
using System.Text;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;
using Catalog.Testing;

namespace Catalog.Domain.Tests.Providers;

/// <summary>However a file is damaged, reading it gives an Item or an <see cref="InputException"/>.</summary>
public class MetadataMutationTests
{
    private static readonly SearchValues<char> InNumbers = SearchValues.Create("0123456789.-");

    private static readonly string[] Splices =
    [
        "", "-", "-1", "0", "180", "-180", "90", "1e308", "99999999999999999999", "NaN", "null", "[]", "{}", "\"\"", "<", ">",
        "\"", ",",
        " ", "\n", "\0", "é", "<a/>", "0001-01-01T00:00:00+14:00", "9999-12-31T23:59:59-14:00", "&amp;", "\\u0000", "٣",
    ];

    [Fact]
    public void Damaged_synthetic_files_give_only_clear_errors()
    {
        string[][] products =
        [
            [ProviderSamples.LandsatText],
            [ProviderSamples.Dimap1],
            [ProviderSamples.Dimap2],
            [ProviderSamples.PlanetJson],
            [ProviderSamples.Sentinel2Tile("36UUA"), ProviderSamples.Sentinel2Product("36UUA", "36UVA")],
            [ProviderSamples.Sentinel2Product("36UUA", "36UVA"), ProviderSamples.Sentinel2Tile("36UUA")],
        ];

        Assert.All(products, texts => AssertSurvives(texts, rounds: 1000));
    }

    [Theory]
    [InlineData("tileInfo.json")]
    [InlineData("*.cmr.xml")]
    [InlineData("*AnalyticMS_metadata.xml")]
    [InlineData("*008059*_MTL.json")]
    [InlineData("LM02*_MTL.xml")]
    [InlineData("*008059*_stac.json")]
    public void Damaged_real_files_give_only_clear_errors(string pattern) => AssertSurvives(
        [File.ReadAllText(Directory.GetFiles(SharedData.PathOf("data"), pattern, SearchOption.AllDirectories).Single())],
        rounds: 300);

    /// <summary>Damages the first of the texts.</summary>
    private static void AssertSurvives(string[] texts, int rounds)
    {
        var random = new Random(6);
        var others = texts.Skip(1).Select(text => new MetadataFile("other", Encoding.UTF8.GetBytes(text))).ToList();
        var refused = 0;
        for (var round = 0; round < rounds; round++)
        {
            try
            {
                var item = SceneMetadata.Read([new("damaged", Damage(texts[0], random)), .. others]);
                Assert.True(SceneMetadata.IsItem(JsonText.Parse(item.ToJsonString(), "item")));
            }
            catch (InputException error)
            {
                Assert.Matches("damaged|datetime", error.Message);
                refused++;
            }
        }

        Assert.InRange(refused, 1, rounds - 1);
    }

    private static byte[] Damage(string text, Random random)
    {
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            // Half of the edits replace a whole number, which leaves the syntax whole and reaches the readers behind it.
            var start = random.Next(text.Length);
            var end = Math.Min(text.Length, start + random.Next(6));
            if (random.Next(2) == 0 && text.AsSpan(start).IndexOfAnyInRange('0', '9') is >= 0 and var offset)
            {
                start = text.AsSpan(0, start + offset).LastIndexOfAnyExcept(InNumbers) + 1;
                end = start + Math.Max(0, text.AsSpan(start).IndexOfAnyExcept(InNumbers));
            }

            text = text[..start] + Splices[random.Next(Splices.Length)] + text[end..];
        }

        var bytes = Encoding.UTF8.GetBytes(text);
        bytes[random.Next(bytes.Length)] ^= (byte)(random.Next(10) == 0 ? random.Next(256) : 0);
        return random.Next(20) == 0 ? bytes[..random.Next(bytes.Length)] : bytes;
    }
}
