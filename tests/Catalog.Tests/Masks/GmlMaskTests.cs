using System.Text;
using Catalog.Domain;
using Catalog.Domain.Masks;
using Catalog.Infrastructure.Masks;
using Catalog.Testing;

namespace Catalog.Tests.Masks;

public sealed class GmlMaskTests : IDisposable
{
    // Ten pixels a side in the corner of tile 32TNM, less a hole of two a side.
    private const string Gml = """
        <?xml version="1.0" encoding="UTF-8"?><!-- é -->
        <eop:Mask xmlns:eop="http://www.opengis.net/eop/2.0" xmlns:gml="http://www.opengis.net/gml/3.2"
            gml:id="S2A_OPER_MSK_CLOUDS_SGS__20170226T171842_A008785_T32TNM_B00_MSIL1C">
          <gml:boundedBy><gml:Envelope srsName="urn:ogc:def:crs:EPSG:8.7:32632"/></gml:boundedBy>
          <eop:maskMembers><eop:MaskFeature><eop:maskType>CIRRUS</eop:maskType><eop:extentOf><gml:Polygon>
            <gml:exterior><gml:LinearRing>
              <gml:posList>499980 4700040 500580 4700040 500580 4699440 499980 4699440 499980 4700040</gml:posList>
            </gml:LinearRing></gml:exterior>
            <gml:interior><gml:LinearRing>
              <gml:posList srsDimension="3">500040 4699980 0 500160 4699980 0 500160 4699860 0 500040 4699860 0</gml:posList>
            </gml:LinearRing></gml:interior>
          </gml:Polygon></eop:extentOf></eop:MaskFeature></eop:maskMembers>
        </eop:Mask>
        """;

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("latin1")]
    public void Polygons_with_holes_are_drawn_on_the_tiles_grid(string encoding)
    {
        var (mask, grid, format, _) = Read(Gml, Encoding.GetEncoding(encoding));

        Assert.Equal(("sentinel2-gml", 1830, 32632, 60), (format, mask.Width, grid.Epsg, grid.PixelMetres));
        Assert.Equal((96, PixelClass.Cloud, PixelClass.Clear), (mask.Count(PixelClass.Cloud), mask[0, 0], mask[1, 1]));
    }

    [Fact]
    public void A_file_with_no_polygon_is_a_clear_tile() =>
        Assert.Equal(1830 * 1830, Read($"{Gml[..Gml.IndexOf("<gml:boundedBy>")]}</eop:Mask>").Mask.Count(PixelClass.Clear));

    [Theory]
    [InlineData("</eop:Mask>", "", "truncated")]
    [InlineData("<eop:Mask ", "<!DOCTYPE m [<!ENTITY e \"x\">]><eop:Mask ", "DTD")]
    [InlineData("MSK_CLOUDS", "MSK_DETFOO", "send the MSK_CLOUDS file")]
    [InlineData("CIRRUS", "QT_NODATA_PIXELS", "maskType")]
    [InlineData("_T32TNM", "", "does not name its tile")]
    [InlineData("32632", "32633", "EPSG:32632")]
    [InlineData("500580 4699440", "500580", "half a point")]
    [InlineData("500580", "NaN", "not a number")]
    [InlineData("4699440", "1699440", "far outside")]
    public void A_file_that_would_give_a_wrong_figure_is_refused(string part, string replacement, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(Gml.Replace(part, replacement))).Message);

    public void Dispose() => _folder.Dispose();

    private DecodedMask Read(string text, Encoding? encoding = null)
    {
        File.WriteAllText(_folder.File("stored"), text, encoding ?? Encoding.ASCII);
        return MaskReader.Read(_folder.File("stored"), "MSK_CLOUDS_B00.gml");
    }
}
