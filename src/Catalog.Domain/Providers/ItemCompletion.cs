using System.Text.Json.Nodes;
using Catalog.Domain.Text;

namespace Catalog.Domain.Providers;

/// <summary>Puts an Item together from its sources: what the sender states, then its metadata, then its files' names.</summary>
internal static class ItemCompletion
{
    /// <summary>Lays what is stated over an Item, a property or an asset at a time. What it is silent on stays.</summary>
    public static JsonObject Overlay(JsonObject item, JsonObject stated)
    {
        if (stated["geometry"] is not null)
        {
            item.Remove("bbox");
        }

        foreach (var (name, value) in stated)
        {
            if (name is "properties" or "assets" && value is JsonObject members && item[name] is JsonObject existing)
            {
                foreach (var (key, member) in members)
                {
                    existing[key] = member?.DeepClone();
                }
            }
            else if (value is not (null or JsonArray { Count: 0 }))
            {
                item[name] = value.DeepClone();
            }
        }

        return item;
    }

    public static bool HasTime(JsonObject item) =>
        (item["properties"].Member("datetime") ?? item["properties"].Member("start_datetime")) is not null;

    /// <summary>Fills in the time and the platform from a product's name, where the Item has none.</summary>
    /// <param name="remedy">How this sender can give the time when nothing tells it.</param>
    public static JsonObject Complete(JsonObject item, ProductName? product, string remedy)
    {
        if ((item["properties"] ??= new JsonObject()) is not JsonObject properties)
        {
            throw new InputException("properties", "properties must be a JSON object.");
        }

        if (!HasTime(item))
        {
            if (product?.Time is not { } time)
            {
                throw new InputException("datetime", $"Neither a name nor metadata tells when it was acquired. {remedy}");
            }

            properties["datetime"] = Instants.Format(time);
        }

        if (product?.Platform is { } platform)
        {
            properties["platform"] ??= platform;
        }

        return item;
    }
}
