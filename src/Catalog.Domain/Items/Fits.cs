using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Domain.Items;

/// <summary>The tests that STAC's schemas make of a value.</summary>
internal static class Fits
{
    public static double? NumberIn(JsonNode? value) =>
        value?.GetValueKind() == JsonValueKind.Number ? double.Parse(value.ToJsonString(), CultureInfo.InvariantCulture) : null;

    public static bool Text(JsonNode? value) => value.AsString() is not null;

    public static Func<JsonNode?, bool> OneOf(params string[] choices) => value => choices.Contains(value.AsString());

    public static Func<JsonNode?, bool> Number(double least = double.MinValue, double greatest = double.MaxValue) =>
        value => NumberIn(value) is { } number && number >= least && number <= greatest;

    public static Func<JsonNode?, bool> Whole(double least = double.MinValue, double greatest = double.MaxValue) =>
        value => Number(least, greatest)(value) && double.IsInteger(NumberIn(value)!.Value);

    /// <param name="lengths">None for any length.</param>
    public static Func<JsonNode?, bool> List(Func<JsonNode?, bool> element, params int[] lengths) =>
        value => value is JsonArray list && list.All(element) && (lengths is [] || lengths.Contains(list.Count));
}
