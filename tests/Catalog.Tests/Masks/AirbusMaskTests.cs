using Catalog.Domain;
using Catalog.Domain.Geo;
using Catalog.Domain.Masks;
using Catalog.Infrastructure.Masks;
using Catalog.Tests.Assess;
using Catalog.Tests.Import;
using Catalog.Tests.Support;
using CsCheck;
using NetTopologySuite.Geometries;
using static System.FormattableString;

namespace Catalog.Tests.Masks;

/// <summary>Synthetic masks in Airbus's layout. Boxes are given in tenths of the image: left, top, right and bottom.</summary>
public class AirbusMaskTests : ImportTest
{
    private const string Product = "PHR1A_PMS_202305011000000_ORT_1";

    private static readonly Frame Utm =
        new("urn:ogc:def:crs:EPSG:6.3:32633", (x, y) => (500_000 + (x * 100), 5_100_000 - (y * 100)));
    private static readonly int[] LeftHalf = [0, 0, 5, 10];
    private static readonly int[] TopFifth = [0, 0, 10, 2];

    [Theory]
    [InlineData("urn:ogc:def:crs:EPSG:6.3:32633")]
    [InlineData("32633 WGS84/UTM 33N (N. hemisphere - 12E to 18E)")]
    [InlineData("GDLIB:32633")]
    public void Cloud_and_snow_count_within_the_imaged_area_and_overlaps_count_once(string crs)
    {
        var frame = Utm with { Crs = crs };
        WriteMask("ROI", frame, [0, 0, 10, 5], [0, 5, 5, 10]);
        WriteMask("SNW", frame, [0, 7, 10, 10]);

        var json = AssessRun.Json(WriteMask("CLD", frame, [0, 8, 10, 10], [0, 0, 5, 1], [0, 0, 5, 1]));

        Assert.Equal(("airbus-gml", 20), ((string?)json["quality:mask_format"], (double)json["quality:cloud_percent"]!));
        Assert.Equal(100 * 5 / 75.0, (double)json["quality:snow_percent"]!, 0.01);
        Assert.Null(json["quality:warnings"]);
    }

    [Fact]
    public void A_mask_with_no_polygon_is_a_clear_sky()
    {
        WriteMask("ROI", Utm, LeftHalf);

        Assert.Equal(0, (double)AssessRun.Json(WriteMask("CLD", Utm))["quality:cloud_percent"]!);
    }

    [Fact]
    public void Without_its_ROI_a_mask_is_warned_of_even_with_a_footprint() => Assert.Equal(
        ["fill_unknown"], Read(WriteMask("CLD", Utm, TopFifth), new Envelope(14, 16, 45, 47)).Warnings);

    [Fact]
    public void A_mask_in_sensor_geometry_is_measured_the_right_way_up_and_has_no_place()
    {
        var frame = new Frame("urn:ogc:def:derivedCRSType:OGC:1.0:image", (x, y) => (0.5 + (x * 10), 0.5 + (y * 10)));
        WriteMask("ROI", frame, LeftHalf);

        var (mask, grid, _, _) = Read(WriteMask("CLD", frame, TopFifth));

        Assert.Equal((1000, 5000, PixelClass.Cloud), (mask.Count(PixelClass.Cloud), mask.ValidPixels, mask[0, 0]));
        Assert.False(grid.IsGeoreferenced);
    }

    [Theory]
    [InlineData(15, true, true, true)]
    [InlineData(15, false, true, true)]
    [InlineData(115, true, false, true)]
    [InlineData(115, false, false, true)]
    [InlineData(15, true, false, false)]
    public void Degrees_are_placed_only_when_the_footprint_or_their_size_tells_the_order(
        int west, bool latitudeFirst, bool hasFootprint, bool isPlaced)
    {
        var frame = new Frame(
            "urn:ogc:def:crs:EPSG:6.3:4326",
            (x, y) => latitudeFirst ? (46 - (y / 1000), west + (x / 1000)) : (west + (x / 1000), 46 - (y / 1000)));
        WriteMask("ROI", frame, LeftHalf);

        var (mask, grid, _, _) = Read(WriteMask("CLD", frame, TopFifth), hasFootprint ? new Envelope(14, 16, 45, 47) : null);

        Assert.Equal(0.2, (double)mask.Count(PixelClass.Cloud) / mask.ValidPixels, 0.001);
        Assert.Equal(isPlaced ? (west, 46) : null, grid.Transform?.ToWorld(0, 0));
    }

    [Theory]
    [InlineData("CLD", "imgncn", "imgdet", "not Airbus's cloud mask")]
    [InlineData("CLD", ">CLOUD<", ">SNOW<", "not Airbus's cloud mask")]
    [InlineData("CLD", "urn:ogc:def:crs:EPSG:6.3:32633", "local", "no EPSG code")]
    [InlineData("ROI", "imgroi", "imgsnw", "holds another")]
    [InlineData("ROI", "32633", "32634", "one MASKS folder")]
    [InlineData("ROI", "501000", "504000", "one MASKS folder")]
    [InlineData("ROI", "posList", "name", "no imaged ground")]
    [InlineData("ROI", "</hma:Mask>", "", "truncated")]
    public void Masks_that_would_give_a_wrong_figure_are_refused(string kind, string part, string replacement, string cause)
    {
        WriteMask("ROI", Utm, LeftHalf);
        var clouds = WriteMask("CLD", Utm, TopFifth);
        var spoilt = clouds.Replace("CLD_", $"{kind}_");
        File.WriteAllText(spoilt, File.ReadAllText(spoilt).Replace(part, replacement));

        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(clouds)).Message);
    }

    [Fact]
    public void Any_boxes_cover_the_area_of_their_union()
    {
        var frame = new Frame("urn:ogc:def:derivedCRSType:OGC:1.0:image", (x, y) => (x, y));
        var corner = Gen.Int[-2, 9];
        var box = Gen.Select(corner, corner, Gen.Int[1, 6], Gen.Int[1, 6], (x, y, w, h) => new[] { x, y, x + w, y + h });
        WriteMask("ROI", frame, [0, 0, 10, 10]);

        box.Array[0, 6].Sample(
            boxes => Read(WriteMask("CLD", frame, boxes)).Mask.Count(PixelClass.Cloud) == Enumerable.Range(0, 100).Count(
                cell => boxes.Any(b => cell % 10 >= b[0] && cell / 10 >= b[1] && cell % 10 < b[2] && cell / 10 < b[3])),
            seed: "0000000000001", iter: 50, threads: 1);
    }

    [Fact]
    public async Task The_ROI_is_uploaded_as_a_companion()
    {
        var item = await Client.MeasureAsync(
            Collection, ("id", "a"), ("datetime", "2023-05-01T10:00:00Z"),
            ("mask", "@" + WriteMask("CLD", Utm, [0, 0, 5, 2])), ("mask_companion", "@" + WriteMask("ROI", Utm, LeftHalf)));

        Assert.Equal(20, P(item));
        Assert.Null(item["properties"]!["quality:warnings"]);
    }

    [Fact]
    public async Task A_product_folder_is_one_scene_measured_by_its_masks()
    {
        WriteMask("CLD", Utm, [0, 0, 5, 2]);
        WriteMask("ROI", Utm, LeftHalf);
        WriteMask("SNW", Utm);
        WriteMask("DET", Utm);
        (double Lon, double Lat)[] corners = [(15, 46.06), (15.02, 46.06), (15.02, 46.04), (15, 46.04)];
        var vertices = string.Concat(corners.Select(c => Invariant($"<Vertex><LON>{c.Lon}</LON><LAT>{c.Lat}</LAT></Vertex>")));
        Write($"IMG_PHR1A_PMS_001/DIM_{Product}.XML", $"""
            <Dimap_Document><Dataset_Extent>{vertices}</Dataset_Extent><Strip_Source><MISSION>PHR</MISSION>
            <IMAGING_DATE>2023-05-01</IMAGING_DATE><IMAGING_TIME>10:00:00Z</IMAGING_TIME></Strip_Source></Dimap_Document>
            """);

        await ImportAsync(Source, "--wait");

        var (id, item) = Assert.Single(await ScenesAsync());
        Assert.Equal((Product, 20), (id, P(item)));
        Assert.Null(item["properties"]!["quality:warnings"]);
    }

    private static DecodedMask Read(string path, Envelope? footprint = null) => MaskReader.Read(
        path, Path.GetFileName(path), footprint: footprint is null ? null : GeoJson.Factory.ToGeometry(footprint));

    private string WriteMask(string kind, Frame frame, params int[][] boxes)
    {
        var features = boxes.Select(b => $"""
            <hma:MaskFeature><hma:maskType>{(kind == "CLD" ? "CLOUD" : kind)}</hma:maskType><gml:extentOf><gml:Polygon>
              <gml:exterior><gml:LinearRing><gml:posList>
                {frame.At(b[0], b[1])} {frame.At(b[2], b[1])} {frame.At(b[2], b[3])} {frame.At(b[0], b[3])} {frame.At(b[0], b[1])}
              </gml:posList></gml:LinearRing></gml:exterior>
            </gml:Polygon></gml:extentOf></hma:MaskFeature>
            """);
        return Write($"IMG_PHR1A_PMS_001/MASKS/{kind}_{Product}_MSK.GML", $"""
            <hma:Mask gml:id="DS_PHR1A_1_img{(kind == "CLD" ? "ncn" : kind.ToLowerInvariant())}_msk"
                xmlns:gml="http://www.opengis.net/gml" xmlns:hma="http://earth.esa.int/hma">
              <gml:boundedBy><gml:Envelope srsName="{frame.Crs}">
                <gml:lowerCorner>{frame.At(0, 10)}</gml:lowerCorner><gml:upperCorner>{frame.At(10, 0)}</gml:upperCorner>
              </gml:Envelope></gml:boundedBy>
              <hma:maskMembers>{string.Concat(features)}</hma:maskMembers>
            </hma:Mask>
            """);
    }

    private sealed record Frame(string Crs, Func<double, double, (double First, double Second)> Place)
    {
        public string At(double x, double y) => Invariant($"{Place(x, y).First} {Place(x, y).Second}");
    }
}
