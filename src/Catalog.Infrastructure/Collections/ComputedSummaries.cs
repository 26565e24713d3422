using System.Text.Json.Nodes;

namespace Catalog.Infrastructure.Collections;

/// <summary>
/// Keeps the summaries that we compute apart from those that a collection's owner wrote. A served collection repeats ours in a
/// member of its own, so that they are known again when it is sent back, however late and to whichever catalog.
/// </summary>
internal static class ComputedSummaries
{
    /// <summary>STAC Browser shows no member that starts with an underscore.</summary>
    private const string Receipt = "_computed_summaries";

    private const string Summaries = "summaries";

    /// <summary>Adds those that the owner has not written.</summary>
    public static void AddTo(JsonObject collection, JsonObject computed)
    {
        if (computed.Count == 0 || (collection[Summaries] ??= new JsonObject()) is not JsonObject summaries)
        {
            return;
        }

        foreach (var (name, value) in computed.Where(summary => !summaries.ContainsKey(summary.Key)))
        {
            summaries[name] = value!.DeepClone();
            (collection[Receipt] ??= new JsonObject())[name] = value.DeepClone();
        }
    }

    /// <summary>Removes those that have come back as they were served. One that the sender has edited is now theirs.</summary>
    public static void RemoveFrom(JsonObject collection)
    {
        if (collection[Receipt] is JsonObject served && collection[Summaries] is JsonObject summaries)
        {
            foreach (var (name, _) in served.Where(summary => JsonNode.DeepEquals(summary.Value, summaries[summary.Key])))
            {
                summaries.Remove(name);
            }

            if (summaries.Count == 0)
            {
                collection.Remove(Summaries);
            }
        }

        collection.Remove(Receipt);
    }
}
