using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Geo;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Csv;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;

namespace Catalog.Cli.Import.Manifests;

/// <summary>A row's footprint: WKT, GeoJSON, a bbox in one cell, or its edges in four.</summary>
internal static class ManifestFootprint
{
    public static void AddTo(JsonObject item, CsvRow row, ManifestColumns columns)
    {
        if (Read(row, columns) is { } footprint)
        {
            item["geometry"] = GeoJson.ToNode(footprint);
            item["bbox"] = JsonSerializer.SerializeToNode(Footprints.Bbox(footprint));
        }
    }

    private static Geometry? Read(CsvRow row, ManifestColumns columns)
    {
        if (row.Value(columns.Geometry) is { } text)
        {
            var json = text.StartsWith('{') ? JsonText.Parse(text, row.Place) : GeoJson.ToNode(FromWkt(text, row));
            return Footprints.Normalize(GeoJson.Read(JsonSerializer.SerializeToElement(json), row.Place));
        }

        double[] edges = row.Value(columns.Bbox) is { } bbox
            ? EdgesIn(bbox, row)
            : [.. columns.Edges.Select(row.Number).OfType<double>()];
        return edges.Length > 0 ? Footprints.FromBbox(edges, row.Place) : null;
    }

    /// <summary>Where semicolons set the edges apart, commas are decimal.</summary>
    private static double[] EdgesIn(string bbox, CsvRow row)
    {
        var edges = bbox.Split(['[', ']', ' ', bbox.Contains(';') ? ';' : ','], StringSplitOptions.RemoveEmptyEntries);
        return [.. edges.Select(edge => Numbers.Parse(edge, row.Place, decimalComma: true))];
    }

    private static Geometry FromWkt(string text, CsvRow row)
    {
        try
        {
            // The reader recurses into collections, and a footprint needs none.
            if (!text.Contains("COLLECTION", StringComparison.OrdinalIgnoreCase) && EndsWithItsBrackets(text)
                && new WKTReader().Read(text) is { IsEmpty: false } geometry && geometry.Coordinates.All(point => point.IsValid))
            {
                return geometry;
            }
        }
        catch (Exception error) when (error is ParseException or ArgumentException or IOException)
        {
            // Refused below.
        }

        throw new InputException(
            row.Place,
            $"{row.Place}: {Quoting.Quote(text)} is not a WKT or GeoJSON footprint. "
            + "Give one geometry with closed rings, such as POLYGON ((15 46, 16 46, 16 47, 15 46)).");
    }

    /// <summary>The reader stops after the first geometry, whatever follows it.</summary>
    private static bool EndsWithItsBrackets(string wkt)
    {
        var depth = 0;
        for (var i = 0; i < wkt.Length; i++)
        {
            depth += wkt[i] switch { '(' => 1, ')' => -1, _ => 0 };
            if (depth == 0 && wkt[i] == ')')
            {
                return i == wkt.Length - 1;
            }
        }

        return false;
    }
}
