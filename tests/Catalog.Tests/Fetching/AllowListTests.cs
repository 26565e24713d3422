using Catalog.Infrastructure;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Tests.Fetching;

/// <summary>These only compare addresses. Nothing is contacted.</summary>
public class AllowListTests
{
    private static readonly AllowList Allowed = AllowList.Parse(
        "https://a.test/masks, *.b.test, s3://bucket/l2a/, /archive/open", "allow");

    [Theory]
    [InlineData("https://a.test/masks/x.tif?token=1", true)]
    [InlineData("https://A.TEST:443/masks/deep/x.tif", true)]
    [InlineData("https://eu.b.test/x.tif", true)]
    [InlineData("s3://bucket/l2a/x.jp2", true)]
    [InlineData("file:///archive/open/x.tif", true)]
    [InlineData("http://a.test/masks/x.tif", false)]
    [InlineData("https://a.test:8443/masks/x.tif", false)]
    [InlineData("https://a.test.c.test/masks/x.tif", false)]
    [InlineData("https://a.test@c.test/masks/x.tif", false)]
    [InlineData("https://user@a.test/masks/x.tif", false)]
    [InlineData("https://a.test/masks-private/x.tif", false)]
    [InlineData("https://a.test/masks/../x.tif", false)]
    [InlineData("https://a.test/masks/%2e%2e/x.tif", false)]
    [InlineData("https://a.test/masks/..%2Fx.tif", false)]
    [InlineData("https://a.test/masks/..;/x.tif", false)]
    [InlineData("https://notb.test/x.tif", false)]
    [InlineData("s3://bucket/l1c/x.jp2", false)]
    [InlineData("file:///archive/opened/x.tif", false)]
    [InlineData("file://host.test/archive/open/x.tif", false)]
    public void Only_what_lies_below_a_named_place_is_allowed(string address, bool expected) =>
        Assert.Equal(expected, Allowed.Allows(new Uri(address)));

    [Fact]
    public void Nothing_is_allowed_by_default() => Assert.True(FetchSettings.From(Settings.Empty).Allow.IsEmpty);

    [Theory]
    [InlineData("*")]
    [InlineData("ftp://a.test")]
    [InlineData("https://a.test/*.tif")]
    public void An_entry_that_is_no_place_is_refused(string entry) =>
        Assert.Throws<SettingException>(() => AllowList.Parse(entry, "allow"));
}
