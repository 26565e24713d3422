namespace Catalog.Cli.StacParquet;

/// <summary>The names that stac-geoparquet gives a meaning. Every other column is a property.</summary>
internal static class ItemLayout
{
    public const string GeoKey = "geo";
    public const string StacKey = "stac-geoparquet";
    public const string ProjectedGeometry = "proj:geometry";

    /// <summary>The geometry's own envelope, for readers to filter by. GDAL gives it this name too.</summary>
    public const string Envelope = "geometry_bbox";

    /// <summary>The members of an Item that are columns under their own names.</summary>
    public static IReadOnlyList<string> Members { get; } =
        ["type", "stac_version", "stac_extensions", "id", "geometry", "bbox", "links", "assets", "collection"];

    /// <summary>The properties that other programs expect as timestamps.</summary>
    public static IReadOnlyList<string> Times { get; } =
        ["datetime", "start_datetime", "end_datetime", "created", "updated", "expires", "published", "unpublished"];

    public static IReadOnlyList<string> FlatBox { get; } = ["xmin", "ymin", "xmax", "ymax"];

    public static IReadOnlyList<string> BoxWithHeights { get; } = ["xmin", "ymin", "zmin", "xmax", "ymax", "zmax"];

    /// <summary>Whether a column of this name would be read as something other than a property.</summary>
    public static bool IsReserved(string name) => Members.Contains(name) || name == "properties" || IsBookkeeping(name);

    /// <summary>Whether a writer adds this column for its own ends, as pandas does its index.</summary>
    public static bool IsBookkeeping(string name) =>
        name is ExactValues.Column or Envelope || name.StartsWith("__index_level_", StringComparison.Ordinal);

    public static bool IsFileName(string name) =>
        Path.GetExtension(name).ToLowerInvariant() is ".parquet" or ".geoparquet" or ".parq";
}
