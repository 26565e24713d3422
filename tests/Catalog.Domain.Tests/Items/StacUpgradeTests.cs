using System.Text.Json.Nodes;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Catalog.Testing;

namespace Catalog.Domain.Tests.Items;

public class StacUpgradeTests
{
    private const string Site = StacExtensions.Site;
    private const string Eo = $"{Site}/eo/v1.1.0/schema.json";

    public static TheoryData<string> Cases => [.. OldItems.All.Select(old => old.Name)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void An_old_field_takes_its_new_place_or_is_kept_aside(string name)
    {
        var old = OldItems.All.Single(one => one.Name == name);

        var item = Stored(old.Before());

        var expected = old.After();
        Assert.Equal("1.0.0", item.StringAt("stac_version"));
        AssertSame(expected["properties"], item["properties"]);
        AssertSame(expected["assets"], item["assets"]);
        Assert.Equal(old.Extensions, string.Join(' ', item.ArrayAt("stac_extensions").Select(url => $"{url}".Split('/')[3])));
        Assert.False(StacUpgrade.Repair(item));
    }

    [Fact]
    public void Extensions_of_the_old_specification_go_and_a_providers_own_stay()
    {
        var item = OldItems.Make("1.0.0-beta.2", """ "eo:cloud_cover": 1 """, "");
        item["stac_extensions"] = new JsonArray(
            "eo", "https://schemas.stacspec.org/v1.0.0-beta.2/extensions/view/json-schema/schema.json", "https://x.test/s.json");

        Assert.Equal(["https://x.test/s.json", Eo], Stored(item).ArrayAt("stac_extensions").Select(url => url.AsString()));
    }

    [Fact]
    public void A_version_of_an_extension_that_the_sender_names_keeps_its_own_fields()
    {
        var item = OldItems.Make("1.0.0-rc.4", "", """ "file:data_type": "uint8" """);
        item["stac_extensions"] = new JsonArray("https://stac-extensions.github.io/file/v1.0.0/schema.json");

        AssertSame(item["assets"], Stored(item)["assets"]);
    }

    [Theory]
    [InlineData(""" "eo:instrument": "MSI" """, "")]
    [InlineData(""" "dtr:start_datetime": "2020-01-01", "dtr:end_datetime": "2021-01-01" """, "")]
    [InlineData(""" "eo:bands": [{"name": "a"}] """, """ "eo:bands": [0] """)]
    public void An_item_with_no_version_is_known_as_old_by_its_fields(string properties, string asset) =>
        AssertSame(Stored(OldItems.Make("0.7.0", properties, asset)), Stored(OldItems.Make(null, properties, asset)));

    /// <summary>The first case is as release 1.0.0 stored a POST, and the others as it stored an import.</summary>
    [Theory]
    [InlineData(false, """ "eo:platform": "LANDSAT_8", "eo:instrument": "OLI_TIRS", "eo:sun_azimuth": -20 """)]
    [InlineData(true, """ "platform": "LANDSAT_8", "eo:instrument": "OLI_TIRS", "view:sun_azimuth": -20 """)]
    [InlineData(true, """ "platform": "LANDSAT_8", "instruments": ["oli", "tirs"], "view:sun_azimuth": 340 """)]
    [InlineData(
        true,
        """ "platform": "LANDSAT_8", "eo:instrument": "OLI_TIRS", "instruments": ["oli", "tirs"], "view:sun_azimuth": 340 """)]
    public void What_the_first_release_half_upgraded_is_repaired_once(bool declaresEo, string properties)
    {
        var item = OldItems.Make("1.0.0", $$"""{{properties}}, "eo:bands": [{"name": "B1"}]""", """ "eo:bands": [0] """);
        item["stac_extensions"] = declaresEo ? new JsonArray(Eo) : [];
        var exported = item.DeepClone().AsObject();

        Assert.True(StacUpgrade.Repair(item));

        var expected = OldItems.Make(
            "1.0.0",
            """ "platform": "LANDSAT_8", "instruments": ["oli", "tirs"], "view:sun_azimuth": 340, "eo:bands": [{"name": "B1"}]""",
            """ "eo:bands": [{"name": "B1"}] """);
        expected["stac_extensions"] = new JsonArray(Eo, "https://stac-extensions.github.io/view/v1.0.0/schema.json");
        AssertSame(expected, item);
        Assert.False(StacUpgrade.Repair(item));
        AssertSame(declaresEo ? expected["assets"] : exported["assets"], Stored(exported)["assets"]);
    }

    [Theory]
    [InlineData(""" "eo:platform": "landsat-8", "eo:gsd": 30, "label:task": ["a"] """, "", "eo")]
    [InlineData(""" "eo:instrument": "OLI_TIRS", "eo:gsd": 30 """, "", $"{Site}/eo/v1.0.0/schema.json")]
    [InlineData(""" "eo:bands": [{"name": "a"}] """, "", Eo)]
    [InlineData("", """ "eo:bands": [{"common_name": "rededge1"}] """, Eo)]
    [InlineData(""" "proj:code": "EPSG:32633", "license": "CC BY" """, "", $"{Site}/projection/v1.1.0/schema.json")]
    [InlineData("", """ "file:data_type": "uint8" """, $"{Site}/file/v2.1.0/schema.json")]
    public void An_item_written_as_STAC_1_stays_as_it_was_sent_though_a_schema_objects(
        string properties, string asset, string extension)
    {
        var sent = OldItems.Make("1.0.0", properties, asset);
        sent["stac_extensions"] = new JsonArray(extension);

        var item = Stored(sent);

        Assert.False(StacUpgrade.Repair(item));
        Assert.All(["properties", "assets", "stac_extensions"], member => AssertSame(sent[member], item[member]));
    }

    [Theory]
    [InlineData("1.1.0-beta.1")]
    [InlineData(null)]
    public void Fields_that_came_after_STAC_1_are_not_taken_for_old_ones(string? version)
    {
        const string Band = """ "eo:common_name": "red" """;

        var item = Stored(OldItems.Make(version, """ "eo:gsd": 3, "proj:code": "EPSG:32633" """, Band));

        var expected = OldItems.Make("1.0.0", """ "gsd": 3, "proj:code": "EPSG:32633" """, Band);
        AssertSame(expected["properties"], item["properties"]);
        AssertSame(expected["assets"], item["assets"]);
        Assert.Empty(item.ArrayAt("stac_extensions"));
    }

    [Fact]
    public void An_index_too_large_for_a_double_is_kept_aside()
    {
        var item = OldItems.Make("0.9.0", """ "eo:bands": [], "eo:common_name": "red" """, """ "eo:bands": [1e999] """);
        item["stac_extensions"] = new JsonArray(Eo);

        Assert.Equal("[1e999]", Stored(item)["assets"]!["file"]!["legacy:eo:bands"]!.ToJsonString());
    }

    [Fact]
    public void Indexes_that_would_make_an_item_huge_are_kept_aside()
    {
        var item = OldItems.Make(
            "0.7.0",
            $$""" "eo:bands": [{"name": "{{new string('a', 10_000)}}"}] """,
            $""" "eo:bands": [{string.Join(',', new int[1000])}] """);

        Assert.Equal(1000, Stored(item)["assets"]!["file"].ArrayAt("legacy:eo:bands").Count());
    }

    [Fact]
    public void Many_fields_are_kept_aside_in_their_order()
    {
        var numbers = Enumerable.Range(0, 50_000);
        var item = OldItems.Make("0.7.0", string.Join(',', numbers.Select(number => $"\"eo:x{number}\": 1")), "");

        Assert.Equal(
            ["datetime", .. numbers.Select(number => $"legacy:eo:x{number}")],
            Stored(item)["properties"]!.AsObject().Select(property => property.Key));
    }

    [Fact]
    public void No_real_item_of_STAC_1_is_repaired()
    {
        var current = RealItems.All().Where(real => real.StringAt("stac_version") is "1.0.0" or "1.1.0").ToList();

        Assert.NotEmpty(current);
        Assert.All(current, item =>
        {
            var before = item.ToJsonString();
            Assert.False(StacUpgrade.Repair(item));
            Assert.Equal(before, item.ToJsonString());
        });
    }

    [Fact]
    public void A_real_item_that_was_only_marked_as_STAC_1_is_repaired_to_what_an_upgrade_gives()
    {
        var old = RealItems.All().FindAll(real => real["properties"]!["eo:instrument"] is not null);

        Assert.NotEmpty(old);
        Assert.All(old, item =>
        {
            var upgraded = Stored(item);
            item["stac_version"] = "1.0.0";
            item["stac_extensions"]!.AsArray().RemoveAll(name => $"{name}" == "eo");
            var marked = Stored(item);

            Assert.True(StacUpgrade.Repair(marked));
            AssertSame(upgraded, marked);
        });
    }

    private static JsonObject Stored(JsonObject item)
    {
        var stored = JsonNode.Parse(StacItem.Read(item, "c").Json.Span)!.AsObject();
        stored["properties"]!.AsObject().Remove("quality:status");
        return stored;
    }

    private static void AssertSame(JsonNode? expected, JsonNode? actual) =>
        Assert.True(JsonNode.DeepEquals(expected, actual), $"{expected?.ToJsonString()} is not {actual?.ToJsonString()}");
}
