namespace Catalog.Testing;

/// <summary>Synthetic metadata in each provider's layout, cut down to what is read.</summary>
internal static class ProviderSamples
{
    public const string LandsatId = "LC08_L2SP_181025_20230614_20230622_02_T1";
    public const string Sentinel2Id = "S2B_MSIL2A_20230614T084559_N0509_R107_T36UUA_20230614T110000";

    public const string LandsatText = $"""
        GROUP = LANDSAT_METADATA_FILE
          GROUP = PRODUCT_CONTENTS
            LANDSAT_PRODUCT_ID = "{LandsatId}"
          END_GROUP = PRODUCT_CONTENTS
          GROUP = IMAGE_ATTRIBUTES
            SPACECRAFT_ID = "LANDSAT_8"
            SENSOR_ID = "OLI_TIRS"
            WRS_PATH = 181
            WRS_ROW = 25
            DATE_ACQUIRED = 2023-06-14
            SCENE_CENTER_TIME = "08:48:10.5000000Z"
            CLOUD_COVER = 12.25
            SUN_AZIMUTH = -30.5
            SUN_ELEVATION = 59.5
          END_GROUP = IMAGE_ATTRIBUTES
          GROUP = PROJECTION_ATTRIBUTES
            CORNER_UL_LAT_PRODUCT = 51.0
            CORNER_UL_LON_PRODUCT = 29.0
            CORNER_UR_LAT_PRODUCT = 51.0
            CORNER_UR_LON_PRODUCT = 32.0
            CORNER_LL_LAT_PRODUCT = 49.0
            CORNER_LL_LON_PRODUCT = 29.0
            CORNER_LR_LAT_PRODUCT = 49.0
            CORNER_LR_LON_PRODUCT = 32.0
          END_GROUP = PROJECTION_ATTRIBUTES
        END_GROUP = LANDSAT_METADATA_FILE
        END
        """;

    public const string Dimap1 = """
        <?xml version="1.0"?>
        <Dimap_Document name="METADATA.DIM">
          <Dataset_Frame>
            <Vertex><FRAME_LON>+3.00e+01</FRAME_LON><FRAME_LAT>+5.05e+01</FRAME_LAT></Vertex>
            <Vertex><FRAME_LON>+3.10e+01</FRAME_LON><FRAME_LAT>+5.04e+01</FRAME_LAT></Vertex>
            <Vertex><FRAME_LON>+3.08e+01</FRAME_LON><FRAME_LAT>+4.99e+01</FRAME_LAT></Vertex>
            <Vertex><FRAME_LON>+2.98e+01</FRAME_LON><FRAME_LAT>+5.00e+01</FRAME_LAT></Vertex>
            <Scene_Center><FRAME_LON>+3.04e+01</FRAME_LON><FRAME_LAT>+5.02e+01</FRAME_LAT></Scene_Center>
          </Dataset_Frame>
          <Dataset_Sources><Source_Information>
            <SOURCE_ID>41002470906140901021I</SOURCE_ID>
            <Scene_Source>
              <IMAGING_DATE>2009-06-14</IMAGING_DATE><IMAGING_TIME>09:01:02</IMAGING_TIME>
              <MISSION>SPOT</MISSION><MISSION_INDEX>4</MISSION_INDEX><INSTRUMENT>HRVIR</INSTRUMENT>
              <INCIDENCE_ANGLE>-1.25e+01</INCIDENCE_ANGLE>
              <SUN_AZIMUTH>+1.5e+02</SUN_AZIMUTH><SUN_ELEVATION>+6.0e+01</SUN_ELEVATION>
            </Scene_Source>
          </Source_Information></Dataset_Sources>
        </Dimap_Document>
        """;

    public const string Dimap2 = """
        <?xml version="1.0" encoding="ISO-8859-1"?>
        <Dimap_Document>
          <Dataset_Identification><DATASET_NAME version="1.0">ORT_SPOT7_TEST</DATASET_NAME></Dataset_Identification>
          <Dataset_Content>
            <CLOUD_COVERAGE unit="percent">7.5</CLOUD_COVERAGE>
            <Dataset_Extent>
              <Vertex><LON>179.8</LON><LAT>-16</LAT></Vertex><Vertex><LON>-179.9</LON><LAT>-16</LAT></Vertex>
              <Vertex><LON>-179.9</LON><LAT>-17</LAT></Vertex><Vertex><LON>179.8</LON><LAT>-17</LAT></Vertex>
            </Dataset_Extent>
          </Dataset_Content>
          <Geometric_Data><Use_Area>
            <Located_Geometric_Values>
              <LOCATION_TYPE>TopCenter</LOCATION_TYPE><SUN_ELEVATION>1</SUN_ELEVATION>
            </Located_Geometric_Values>
            <Located_Geometric_Values>
              <LOCATION_TYPE>Center</LOCATION_TYPE><SUN_ELEVATION>48</SUN_ELEVATION>
            </Located_Geometric_Values>
          </Use_Area></Geometric_Data>
          <Dataset_Sources><Source_Identification><Strip_Source>
            <MISSION>SPOT</MISSION><MISSION_INDEX>7</MISSION_INDEX>
            <IMAGING_DATE>2021-03-04</IMAGING_DATE><IMAGING_TIME>22:05:06.7Z</IMAGING_TIME>
          </Strip_Source></Source_Identification></Dataset_Sources>
        </Dimap_Document>
        """;

    public const string PlanetJson = """
        {"type": "Feature", "id": "20230614_080102_11_24a1",
         "geometry": {"type": "Polygon", "coordinates": [[[30, 50], [30.3, 50], [30.3, 50.1], [30, 50.1], [30, 50]]]},
         "properties": {"acquired": "2023-06-14T08:01:02.11Z", "cloud_cover": 0.07, "satellite_id": "24a1", "view_angle": -3}}
        """;

    public static string TileId(string tile) => $"S2B_OPER_MSI_L2A_TL_2BPS_20230614T110000_A032751_T{tile}_N05.09";

    /// <summary>Its data lies between 30 and 31 degrees east, and 49 and 51 north.</summary>
    public static string Sentinel2Product(params string[] tiles) => $"""
        <n1:Level-2A_User_Product xmlns:n1="urn:synthetic">
          <PRODUCT_START_TIME>2023-06-14T08:45:59.024Z</PRODUCT_START_TIME>
          <PRODUCT_URI>{(tiles.Length == 1 ? $"{Sentinel2Id}.SAFE" : "order-1")}</PRODUCT_URI>
          <SPACECRAFT_NAME>Sentinel-2B</SPACECRAFT_NAME>
          {string.Concat(tiles.Select(tile => $"<Granule granuleIdentifier=\"{TileId(tile)}\"/>"))}
          <Global_Footprint><EXT_POS_LIST>51 30 51 31 49 31 49 30 51 30</EXT_POS_LIST></Global_Footprint>
          <Cloud_Coverage_Assessment>40</Cloud_Coverage_Assessment>
        </n1:Level-2A_User_Product>
        """;

    /// <summary>A square from about 30.2 to 31.8 degrees east, and 49.5 to 50.5 north.</summary>
    public static string Sentinel2Tile(string tile) => $"""
        <n1:Level-2A_Tile_ID xmlns:n1="urn:synthetic">
          <TILE_ID metadataLevel="Brief">{TileId(tile)}</TILE_ID>
          <SENSING_TIME>2023-06-14T08:56:01.5Z</SENSING_TIME>
          <HORIZONTAL_CS_CODE>EPSG:32636</HORIZONTAL_CS_CODE>
          <Size resolution="10"><NROWS>10980</NROWS><NCOLS>10980</NCOLS></Size>
          <Geoposition resolution="10"><ULX>300000</ULX><ULY>5600040</ULY><XDIM>10</XDIM><YDIM>-10</YDIM></Geoposition>
          <Mean_Sun_Angle><ZENITH_ANGLE>29.5</ZENITH_ANGLE><AZIMUTH_ANGLE>151</AZIMUTH_ANGLE></Mean_Sun_Angle>
          <CLOUDY_PIXEL_PERCENTAGE>25</CLOUDY_PIXEL_PERCENTAGE>
        </n1:Level-2A_Tile_ID>
        """;
}
