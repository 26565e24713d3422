using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using NetTopologySuite.Geometries;

namespace Catalog.Infrastructure.Gdal;

/// <summary>A table of an open <see cref="VectorDataset"/>. Its rows can be read once.</summary>
internal sealed partial class VectorLayer(nint layer)
{
    private const int Failure = 3;
    private const int NoGeometry = 100;
    private const int BooleanSubtype = 1;
    private const int SingleSubtype = 3;

    private enum FieldType
    {
        Integer = 0,
        Real = 2,
        Binary = 8,
        Date = 9,
        DateTime = 11,
        Integer64 = 12,
    }

    public string Name => Text(OGR_L_GetName(layer));

    public bool HasGeometry => OGR_L_GetGeomType(layer) != NoGeometry;

    /// <summary>An EPSG name or well-known text; null where the layer has no CRS.</summary>
    public string? CrsText
    {
        get
        {
            var crs = Crs.Describe(OGR_L_GetSpatialRef(layer), 1, 1, default);
            return crs.Epsg is { } code ? $"EPSG:{code}" : crs.Wkt;
        }
    }

    /// <summary>How many rows the header promises; 0 if it does not say.</summary>
    public long StatedCount => Math.Max(0, OGR_L_GetFeatureCount(layer, force: 0));

    public IEnumerable<Geometry?> Geometries() => Read(GeometryOf);

    public IEnumerable<string[]> Texts() => Read(TextsOf);

    public IEnumerable<(JsonObject Attributes, Geometry? Geometry)> Features()
    {
        var missing = StatedCount;
        foreach (var feature in Read(feature => (AttributesOf(feature), GeometryOf(feature))))
        {
            missing--;
            yield return feature;
        }

        if (missing > 0)
        {
            throw new DamagedFileException("A table in it has fewer records than its header says.");
        }
    }

    private static string Text(nint text) => Marshal.PtrToStringUTF8(text) ?? "";

    private static Geometry? GeometryOf(nint feature) =>
        OGR_F_StealGeometry(feature) is var geometry and not 0 ? OgrGeometry.Take(geometry) : null;

    private static string[] TextsOf(nint feature) =>
        [.. Enumerable.Range(0, OGR_F_GetFieldCount(feature)).Select(field => Text(OGR_F_GetFieldAsString(feature, field)))];

    private static JsonNode? ValueOf(nint feature, int field, nint column)
    {
        if (OGR_F_IsFieldSetAndNotNull(feature, field) == 0)
        {
            return null;
        }

        switch (OGR_Fld_GetType(column))
        {
            case FieldType.Integer when OGR_Fld_GetSubType(column) == BooleanSubtype:
                return OGR_F_GetFieldAsInteger64(feature, field) != 0;
            case FieldType.Integer or FieldType.Integer64:
                return OGR_F_GetFieldAsInteger64(feature, field);
            case FieldType.Real when !double.IsFinite(OGR_F_GetFieldAsDouble(feature, field)):
                return null;
            case FieldType.Real when OGR_Fld_GetSubType(column) == SingleSubtype:
                return (float)OGR_F_GetFieldAsDouble(feature, field);
            case FieldType.Real:
                return OGR_F_GetFieldAsDouble(feature, field);
            case FieldType.Date or FieldType.DateTime:
                return Text(OGR_F_GetFieldAsString(feature, field)).Replace('/', '-').Replace(' ', 'T');
            default:
                return Text(OGR_F_GetFieldAsString(feature, field));
        }
    }

    private JsonObject AttributesOf(nint feature)
    {
        var attributes = new JsonObject();
        if (Text(OGR_L_GetFIDColumn(layer)) is { Length: > 0 } idColumn)
        {
            attributes[idColumn] = OGR_F_GetFID(feature);
        }

        for (var field = 0; field < OGR_F_GetFieldCount(feature); field++)
        {
            var column = OGR_F_GetFieldDefnRef(feature, field);
            if (OGR_Fld_GetType(column) != FieldType.Binary)
            {
                attributes[Text(OGR_Fld_GetNameRef(column))] = ValueOf(feature, field, column);
            }
        }

        return attributes;
    }

    /// <summary>OGR answers damage with an empty feature or an early end, so only its error state tells.</summary>
    private IEnumerable<T> Read<T>(Func<nint, T> convert)
    {
        for (var number = 1; ; number++)
        {
            GdalNative.CPLErrorReset();
            var feature = layer == 0 ? 0 : OGR_L_GetNextFeature(layer);
            try
            {
                if (layer == 0 || CPLGetLastErrorType() >= Failure)
                {
                    throw new DamagedFileException($"Record {number} of a table in it cannot be read.");
                }

                if (feature == 0)
                {
                    yield break;
                }

                yield return convert(feature);
            }
            finally
            {
                OGR_F_Destroy(feature);
            }
        }
    }

    [LibraryImport(GdalLibrary.Name)]
    private static partial int CPLGetLastErrorType();

    [LibraryImport(GdalLibrary.Name)]
    private static partial nint OGR_L_GetName(nint layer);

    [LibraryImport(GdalLibrary.Name)]
    private static partial nint OGR_L_GetFIDColumn(nint layer);

    [LibraryImport(GdalLibrary.Name)]
    private static partial int OGR_L_GetGeomType(nint layer);

    [LibraryImport(GdalLibrary.Name)]
    private static partial nint OGR_L_GetSpatialRef(nint layer);

    [LibraryImport(GdalLibrary.Name)]
    private static partial long OGR_L_GetFeatureCount(nint layer, int force);

    [LibraryImport(GdalLibrary.Name)]
    private static partial nint OGR_L_GetNextFeature(nint layer);

    [LibraryImport(GdalLibrary.Name)]
    private static partial long OGR_F_GetFID(nint feature);

    [LibraryImport(GdalLibrary.Name)]
    private static partial int OGR_F_GetFieldCount(nint feature);

    [LibraryImport(GdalLibrary.Name)]
    private static partial nint OGR_F_GetFieldDefnRef(nint feature, int field);

    [LibraryImport(GdalLibrary.Name)]
    private static partial int OGR_F_IsFieldSetAndNotNull(nint feature, int field);

    [LibraryImport(GdalLibrary.Name)]
    private static partial nint OGR_F_GetFieldAsString(nint feature, int field);

    [LibraryImport(GdalLibrary.Name)]
    private static partial long OGR_F_GetFieldAsInteger64(nint feature, int field);

    [LibraryImport(GdalLibrary.Name)]
    private static partial double OGR_F_GetFieldAsDouble(nint feature, int field);

    [LibraryImport(GdalLibrary.Name)]
    private static partial nint OGR_F_StealGeometry(nint feature);

    [LibraryImport(GdalLibrary.Name)]
    private static partial void OGR_F_Destroy(nint feature);

    [LibraryImport(GdalLibrary.Name)]
    private static partial nint OGR_Fld_GetNameRef(nint column);

    [LibraryImport(GdalLibrary.Name)]
    private static partial FieldType OGR_Fld_GetType(nint column);

    [LibraryImport(GdalLibrary.Name)]
    private static partial int OGR_Fld_GetSubType(nint column);
}
