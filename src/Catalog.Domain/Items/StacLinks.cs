using System.Collections.Frozen;

namespace Catalog.Domain.Items;

internal static class StacLinks
{
    public const string Sortables = "http://www.opengis.net/def/rel/ogc/1.0/sortables";

    private static readonly FrozenSet<string> OfItems = ["self", "root", "parent", "collection"];

    private static readonly FrozenSet<string> OfCollections =
    [
        "self", "root", "parent", "items", "item", "child", "aggregate", "aggregations", "queryables",
        "http://www.opengis.net/def/rel/ogc/1.0/queryables", Sortables,
    ];

    /// <summary>Whether a link places an Item in its catalog. We write those ourselves and keep all the others.</summary>
    public static bool PlacesItem(string? rel) => rel is not null && OfItems.Contains(rel);

    /// <summary>The same, for a collection.</summary>
    public static bool PlacesCollection(string? rel) => rel is not null && OfCollections.Contains(rel);
}
