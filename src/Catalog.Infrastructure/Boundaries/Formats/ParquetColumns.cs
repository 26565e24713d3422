using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Geo;
using NetTopologySuite.Geometries;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace Catalog.Infrastructure.Boundaries.Formats;

/// <summary>
/// Reads a column of a Parquet row group. Only the values that are not null are stored. Each place has a definition level, which
/// is the column's highest where there is a value, and in lists a repetition level, which is the depth of the list it continues.
/// </summary>
internal static class ParquetColumns
{
    public static bool IsAttribute(DataField field) =>
        field.MaxRepetitionLevel == 0 && field.ClrType != typeof(ReadOnlyMemory<byte>) && field.ClrType != typeof(byte[]);

    /// <summary>A value or null for each place.</summary>
    public static List<object?> Values(ParquetRowGroupReader group, DataField field)
    {
        using var column = Read(group, field);

        // The type of the values is known only now.
        return Unpack((dynamic)column, field);
    }

    public static JsonNode? ToJson(object? value) => value switch
    {
        null => null,
        double real when !double.IsFinite(real) => null,
        float real when !float.IsFinite(real) => null,
        bool or byte or sbyte or short or ushort or int or uint or long or ulong or float or double or decimal
            or DateTime or DateOnly => JsonSerializer.SerializeToNode(value),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    /// <summary>
    /// GeoArrow's polygons or multipolygons, a geometry for each row: lists of rings of points with an x and a y.
    /// </summary>
    public static List<Geometry?> Polygons(ParquetRowGroupReader group, Field outlines)
    {
        while (outlines is ListField list)
        {
            outlines = list.Item;
        }

        var axes = ((StructField)outlines).Fields.Cast<DataField>().ToDictionary(axis => axis.Name);
        using var eastings = Read(group, axes["x"]);
        var x = Unpack((RawColumnData<double>)eastings, axes["x"]);
        var y = Values(group, axes["y"]);
        var sameRing = axes["x"].MaxRepetitionLevel;
        var rows = new List<List<List<CoordinateList>>>();
        for (var i = 0; i < x.Count; i++)
        {
            var level = eastings.RepetitionLevels[i];
            if (level == 0)
            {
                rows.Add([]);
            }

            var polygons = rows[^1];
            if (level < sameRing - 1)
            {
                polygons.Add([]);
            }

            if (level < sameRing)
            {
                polygons[^1].Add([]);
            }

            if (x[i] is double east && y[i] is double north)
            {
                polygons[^1][^1].Add(new Coordinate(east, north));
            }
        }

        return rows.ConvertAll(Geometry? (polygons) => GeoJson.Factory.CreateMultiPolygon([.. polygons.Select(PolygonOf)]));
    }

    private static Polygon PolygonOf(List<CoordinateList> paths)
    {
        var rings = paths.ConvertAll(path => GeoJson.Factory.CreateLinearRing(path.ToCoordinateArray()));
        return GeoJson.Factory.CreatePolygon(rings[0], [.. rings.Skip(1)]);
    }

    private static RawColumnData Read(ParquetRowGroupReader group, DataField field) =>
        group.ReadRawColumnDataBaseAsync(field).AsTask().GetAwaiter().GetResult();

    private static List<object?> Unpack<T>(RawColumnData<T> column, DataField field)
        where T : struct
    {
        var values = new List<object?>();
        var places = field.MaxDefinitionLevel == 0 ? column.Values.Length : column.DefinitionLevels.Length;
        var next = 0;
        for (var i = 0; i < places; i++)
        {
            var isNull = field.MaxDefinitionLevel > 0 && column.DefinitionLevels[i] < field.MaxDefinitionLevel;
            values.Add(isNull ? null : column.Values[next++]);
        }

        return values;
    }
}
