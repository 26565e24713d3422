using System.Text.Json.Nodes;

namespace Catalog.Domain.Masks;

/// <summary>What the raw values of a format mean, for other programs that open its files.</summary>
/// <param name="Fill">The value that its provider writes where there is no data, if there is one.</param>
internal sealed record MaskLegend(int? Fill)
{
    private static readonly (int, string)[] Flag = [(0, "no"), (1, "yes")];
    private static readonly (int, string)[] Confidence = [(0, "none"), (1, "low"), (2, "medium"), (3, "high")];

    /// <summary>For a format that numbers its classes. Names are lower case, with underscores.</summary>
    public IReadOnlyList<(int Value, string Name)> Classes { get; init; } = [];

    /// <summary>For a format of bit fields: those that tell our classes.</summary>
    public IReadOnlyList<(int Offset, int Length, string Name)> Bits { get; init; } = [];

    /// <param name="names">Of the values from 0 on.</param>
    public static MaskLegend Numbered(int? fill, params string[] names) => new(fill) { Classes = [.. names.Index()] };

    /// <summary>The members that STAC's classification extension gives a band.</summary>
    public JsonObject ToStac()
    {
        JsonObject members = [];
        if (Classes.Count > 0)
        {
            members["classification:classes"] = ToStac(Classes);
        }

        if (Bits.Count > 0)
        {
            members["classification:bitfields"] = new JsonArray([.. Bits.Select(field => new JsonObject
            {
                ["name"] = field.Name,
                ["offset"] = field.Offset,
                ["length"] = field.Length,
                ["classes"] = ToStac(field.Length == 1 ? Flag : Confidence),
            })]);
        }

        return members;
    }

    /// <summary>Version 1 of the extension requires a description, and version 2 a name.</summary>
    private static JsonArray ToStac(IReadOnlyList<(int Value, string Name)> classes) =>
    [
        .. classes.Select(each => new JsonObject
        {
            ["value"] = each.Value,
            ["name"] = each.Name,
            ["description"] = each.Name.Replace('_', ' '),
        }),
    ];
}
