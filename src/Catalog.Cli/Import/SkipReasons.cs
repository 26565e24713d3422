namespace Catalog.Cli.Import;

/// <summary>Why a file was left out. Each completes the heading "Skipped, ...".</summary>
internal static class SkipReasons
{
    public const string NotNeeded = "neither a mask, an image nor metadata";
    public const string UnknownRaster =
        "a raster whose name and bands tell neither a mask nor an image (for masks, pass --mask-format or --mask-band)";

    public const string UnknownCube = "NetCDF with no variable that is named like a mask (pass --mask-band and --mask-format)";
    public const string EmptyStep = "a time step that holds only fill";
    public const string UnknownMetadata = "no metadata that we read";
    public const string OtherLayer = "a band or layer that is not measured";
    public const string LesserMask = "its scene has a better mask";
    public const string SecondItem = "another Item describes the same product";
    public const string NoImages = "--no-images was given";
    public const string LooseImage = "an image that belongs to no scene";
    public const string LooseCompanion = "a side file or companion of a raster that does not need it or is not sent";
    public const string Catalog = "a STAC catalog or collection (Items in this folder are imported where they lie)";
    public const string Table = "a table (name it as the source to import it as a manifest)";
    public const string OtherParquet = "Parquet that is not stac-geoparquet (name it as the source to see what it lacks)";
    public const string Link = "a link or a special file";
    public const string SameScene = "its scene is in this import already";
}
