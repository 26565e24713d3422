using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Gdal;
using NetTopologySuite.Geometries;
using Parquet;
using Parquet.Schema;

namespace Catalog.Infrastructure.Boundaries.Formats;

/// <summary>GeoParquet, with outlines as well-known binary or as GeoArrow's lists. Other nested columns are left out.</summary>
internal sealed class GeoParquetFormat : IBoundaryFormat
{
    public string[] Endings => [".parquet", ".geoparquet"];

    public bool Recognises(SourceFile file) => file.Content.AsSpan().StartsWith("PAR1"u8);

    public IEnumerable<SourceLayer> Read(SourceFile file)
    {
        // The reader holds nothing but the bytes in memory, and never waits.
        var options = new ParquetOptions { UseDateOnlyTypeForDates = true };
        var reader = Guard(() => ParquetReader.CreateAsync(new MemoryStream(file.Content), options).GetAwaiter().GetResult());
        var json = Guard(() => reader.CustomMetadata.GetValueOrDefault("geo"));
        var geo = json is null ? null : JsonText.Parse(json, file.Name);
        var name = geo.StringAt("primary_column") ?? "geometry";
        var fields = Guard(() => reader.Schema.Fields);
        if (fields.FirstOrDefault(field => field.Name == name) is not { } outlines)
        {
            return file.Folder is null
                ? throw BoundaryFile.Refuse($"{file.Name} is Parquet, but has no geometry column. Export it as GeoParquet.")
                : [SourceLayer.Unread(file.Name, "has no geometry column")];
        }

        var description = geo.Member("columns").Member(name) as JsonObject;
        var encoding = description.StringAt("encoding")?.ToLowerInvariant() ?? "wkb";
        if (encoding is not ("wkb" or "polygon" or "multipolygon"))
        {
            return [SourceLayer.Unread(file.Name, "has no polygons")];
        }

        var attributes = fields.OfType<DataField>()
            .Where(field => field != outlines && ParquetColumns.IsAttribute(field)).ToList();
        var rows = reader.Metadata?.NumRows ?? 0;
        return
        [
            new SourceLayer(file.Name, CrsOf(description), Features(reader, outlines, attributes))
            {
                StatedFeatures = rows,
                StatedValues = rows * attributes.Count,
            },
        ];
    }

    /// <summary>A CRS that is left out is WGS 84, and a null one is unknown. Whatever it is, x comes first.</summary>
    private static string? CrsOf(JsonObject? column)
    {
        if (column is null)
        {
            return null;
        }

        if (!column.TryGetPropertyValue("crs", out var crs))
        {
            return SourceCrs.LonLat;
        }

        // Before version 0.4 it was well-known text.
        if (crs is not JsonObject projJson)
        {
            return crs.AsString();
        }

        var id = $"{projJson["id"].Member("authority")}:{projJson["id"].Member("code")}";
        return SourceCrs.EpsgCode(id) is not null ? id : Crs.WktOfProjJson(projJson);
    }

    private static IEnumerable<SourceFeature> Features(ParquetReader reader, Field outlines, List<DataField> attributes)
    {
        for (var i = 0; i < reader.RowGroupCount; i++)
        {
            foreach (var feature in Guard(() => FeaturesOf(reader.OpenRowGroupReader(i), outlines, attributes)))
            {
                yield return feature;
            }
        }
    }

    private static List<SourceFeature> FeaturesOf(ParquetRowGroupReader group, Field outlines, List<DataField> attributes)
    {
        var features = new List<SourceFeature>();
        if (group.RowCount == 0)
        {
            return features;
        }

        var geometries = outlines is DataField binary
            ? ParquetColumns.Values(group, binary).ConvertAll(GeometryOf)
            : ParquetColumns.Polygons(group, outlines);
        features.AddRange(geometries.Select(geometry => new SourceFeature([], geometry)));
        foreach (var column in attributes)
        {
            foreach (var (row, value) in ParquetColumns.Values(group, column).Index())
            {
                features[row].Attributes[column.Name] = ParquetColumns.ToJson(value);
            }
        }

        return features;
    }

    private static Geometry? GeometryOf(object? cell) => cell switch
    {
        null => null,
        ReadOnlyMemory<byte> wkb => wkb.IsEmpty ? null : OgrGeometry.FromWkb(wkb.Span),
        _ => throw BoundaryFile.Refuse("The geometry column is not well-known binary. Export the file as GeoParquet."),
    };

    /// <summary>The library answers damage with exceptions of every kind.</summary>
    private static T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (InputException or DamagedFileException or OutOfMemoryException))
        {
            throw new DamagedFileException("Its Parquet data cannot be read.", error);
        }
    }
}
