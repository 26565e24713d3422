using System.Text;
using System.Text.Json;
using Catalog.Domain.Search.Cql2;
using Catalog.Domain.Text;

namespace Catalog.Domain.Search;

/// <summary>What one scene's mask shows over the searched area, each in percent of the whole area.</summary>
internal sealed record AoiValues(long Key, double Covered, double Clear, double Cloud, double Shadow, double Snow)
{
    public const string Prefix = "aoi:";

    /// <summary>The properties that these values become, in the order of <see cref="Values"/>.</summary>
    public static IReadOnlyList<QueryableProperty> Queryables { get; } =
    [
        Share("covered", "that the scene has data for"),
        Share("clear", "that is imaged and free of cloud and shadow"),
        Share("cloud", "under cloud"),
        Share("shadow", "in cloud shadow"),
        Share("snow", "under snow"),
    ];

    public double[] Values() => [Covered, Clear, Cloud, Shadow, Snow];

    /// <summary>A stored Item with these values first among its properties. Its other bytes are copied, not parsed.</summary>
    public byte[] AddTo(ReadOnlySpan<byte> item)
    {
        var reader = new Utf8JsonReader(item, new JsonReaderOptions { MaxDepth = SearchLimits.JsonDepth });
        reader.Read();
        while (reader.Read() && !reader.ValueTextEquals("properties"u8))
        {
            reader.Skip();
        }

        // The properties of an Item are never empty, so a comma may follow ours.
        reader.Read();
        var members = Queryables.Zip(Values(), (name, value) => $"\"{name.Name}\":{JsonReals.ToText(value)},");
        int start = (int)reader.BytesConsumed;
        return [.. item[..start], .. Encoding.UTF8.GetBytes(string.Concat(members)), .. item[start..]];
    }

    public static bool AreUsedBy(Expression expression) =>
        expression.Walk().Any(node => node is Property property && property.Name.StartsWith(Prefix, StringComparison.Ordinal));

    private static QueryableProperty Share(string name, string meaning) =>
        new($"{Prefix}{name}_percent", ValueKind.Number, $"Percent of the searched area {meaning}. Needs intersects or bbox.")
        {
            Title = $"Searched area: {name} (%)",
        };
}
