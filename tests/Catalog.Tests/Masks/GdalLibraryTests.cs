using Catalog.Domain;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Masks;
using Catalog.Testing;

namespace Catalog.Tests.Masks;

public class GdalLibraryTests
{
    private static readonly byte[] Jpeg2000 = [0, 0, 0, 12, .. "jP  "u8];

    [Theory]
    [InlineData("/no/such/libgdal.so", "cannot be loaded")]
    [InlineData("/dev/null", "cannot be loaded")]
    [InlineData("libm.so.6", "is another library")]
    public void A_library_that_is_not_GDAL_is_refused_with_the_name_of_the_setting(string library, string cause)
    {
        var error = Assert.Throws<SettingException>(() => GdalLibrary.Find(library));

        Assert.Contains("CATALOG_GDAL_LIBRARY", error.Message);
        Assert.Contains(cause, error.Message);
    }

    [Fact]
    public void A_file_is_not_called_damaged_when_GDAL_lacks_its_driver()
    {
        var cause = RasterFormat.WhyUnreadable(Jpeg2000, driver => driver != "JP2OpenJPEG");

        Assert.Contains("this GDAL lacks JPEG 2000. Install", cause);
        Assert.DoesNotContain("damaged", cause);
        Assert.Contains("damaged", RasterFormat.WhyUnreadable(Jpeg2000, GdalLibrary.HasDriver));
    }

    [Theory]
    [InlineData("HTTP")]
    [InlineData("WMS")]
    public void Drivers_that_follow_links_are_not_registered(string driver) => Assert.False(GdalLibrary.HasDriver(driver));

    /// <summary>GDAL registers this driver by itself, whenever it uses a VRT internally.</summary>
    [Fact]
    public void A_VRT_is_refused_even_when_its_driver_is_registered()
    {
        using var folder = new TempFolder();
        var path = folder.File("mask.tif");
        File.WriteAllText(path, """<VRTDataset rasterXSize="2" rasterYSize="2"><VRTRasterBand band="1"/></VRTDataset>""");
        GdalLibrary.RegisterRasterDriver("VRT");
        using var allowed = GdalLibrary.Open(path, flags: 0, ["VRT"]);
        Assert.False(allowed.IsInvalid);

        Assert.Throws<InputException>(() => Raster.Open(path, "mask"));
    }

    [Fact]
    public void One_call_gives_the_media_type_of_any_mask()
    {
        Assert.Equal("image/jp2", MaskReader.MediaTypeOf(Jpeg2000));
        Assert.Equal("application/gml+xml", MaskReader.MediaTypeOf("<?xml version='1.0'?><eop:Mask>"u8));
        Assert.Null(MaskReader.MediaTypeOf("<html>"u8));
    }
}
