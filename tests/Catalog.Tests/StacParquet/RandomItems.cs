using System.Text.Json.Nodes;

namespace Catalog.Tests.StacParquet;

/// <summary>Items that agree on little: they draw from few names, so that one name meets values of every kind.</summary>
internal sealed class RandomItems(int seed)
{
    private static readonly string[] Names =
    [
        "a", "b", "A", "a.b", "", "list", "element", "array", "поле 🌾", "id", "type", "geometry", "bbox", "assets", "properties",
        "proj:geometry", "created", "catalog:exact", "__index_level_0__", "assets.a.href", "quality:cloud_objects",
        "geometry_bbox",
    ];

    private static readonly string[] Times =
    [
        "\"2024-05-01T10:00:00Z\"", "\"2024-05-01T10:00:00.024000Z\"", "\"2024-05-01T10:00:00.123456789Z\"",
        "\"1969-12-31T23:59:59.999999Z\"", "\"2024-05-01T12:00:00+02:00\"", "\"9999-12-31T23:59:59Z\"", "null",
    ];

    private static readonly string[] Geometries =
    [
        "null",
        """{"type":"Point","coordinates":[1.5,2.0]}""",
        """{"type":"Point","coordinates":[1.5,2.0,3.0,4.0]}""",
        """{"type":"LineString","coordinates":[[1.0,2.0,5.0],[3.0,4.0]]}""",
        """{"type":"MultiPoint","coordinates":[[1.0,2.0,5.0]],"bbox":[1,2,1,2]}""",
        """{"type":"MultiLineString","coordinates":[[[1.0,2.0],[3.0,4.0]],[]]}""",
        """{"type":"Polygon","coordinates":[]}""",
        """{"type":"Polygon","coordinates":[[[179.0,0.0],[179.0,1.0],[-179.0,1.0],[179.0,0.0]]]}""",
        """{"type":"MultiPolygon","coordinates":[[[[0.0,0.0,1.0],[1.0,0.0,2.0],[1.0,1.0,3.0],[0.0,0.0,1.0]]]]}""",
        """{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[0.1,0.2]}]}""",
    ];

    private static readonly string[] Scalars =
    [
        "null", "true", "false", "0", "-7", "0.0", "-0.0", "0.387", "1E+30", "9007199254740993", "123456789012345678901234567890",
        "0.12345678901234567890123", "1e999", "1e-999", "\"\"", "\"NaN\"", "\"é \\\" \\\\ \\n 🌾\"", "\"2024-05-01\"", "{}", "[]",
        """{"type":"Polygon","coordinates":[[[0,0],[1,1]]]}""",
    ];

    private static readonly string[] Boxes = ["[0.5,1.0,2.0,3.0]", "[179.0,0.0,-179.0,1.0]", "[0.0,1.0,-5.0,2.0,3.0,9.5]"];

    private readonly Random _random = new(seed);

    public List<JsonNode> Make() => [.. Enumerable.Range(0, _random.Next(1, 25)).Select(Item)];

    private JsonObject Item(int number)
    {
        var properties = Members(depth: 0);
        properties["datetime"] = Pick(Times);
        var item = new JsonObject
        {
            ["type"] = "Feature",
            ["id"] = $"scene {number}",
            ["geometry"] = Pick(Geometries),
            ["properties"] = properties,
            ["links"] = new JsonArray([.. Some(Target)]),
            ["assets"] = new JsonObject(Some(Name).Distinct().Select(key => KeyValuePair.Create(key, Target()))),
        };
        Sometimes(() => item["bbox"] = Pick(Boxes));
        Sometimes(() => item["stac_extensions"] = new JsonArray([.. Some(() => (JsonNode)Name())]));
        Sometimes(() => item["a"] = Value(depth: 1));
        return item;
    }

    private JsonNode? Target()
    {
        var target = Members(depth: 2);
        target["href"] = $"https://example.com/{_random.Next(3)}";
        return target;
    }

    private JsonObject Members(int depth) =>
        new(Some(Name).Concat(Some(Name)).Distinct().Select(name => KeyValuePair.Create(name, Value(depth + 1))));

    private JsonNode? Value(int depth) => _random.Next(depth > 3 ? 5 : 9) switch
    {
        0 => Pick(Times),
        1 => Pick(Geometries),
        < 5 => Pick(Scalars),
        < 8 => new JsonArray([.. Some(() => Value(depth + 1))]),
        _ => Members(depth),
    };

    private string Name() => Names[_random.Next(_random.Next(2) == 0 ? 2 : Names.Length)];

    private JsonNode? Pick(string[] choices) => JsonNode.Parse(choices[_random.Next(choices.Length)]);

    private List<T> Some<T>(Func<T> make) => [.. Enumerable.Range(0, _random.Next(4)).Select(_ => make())];

    private void Sometimes(Action change)
    {
        if (_random.Next(2) == 0)
        {
            change();
        }
    }
}
