using System.Buffers;
using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Text;

namespace Catalog.Cli.StacParquet;

/// <summary>
/// The values of an Item that its columns do not give back as they were, kept as JSON in a column of their own. Each entry has
/// the value's <c>path</c> in the Item, the <c>value</c>, and as <c>column</c> what the column has in its place, if anything.
/// </summary>
internal sealed class ExactValues
{
    public const string Column = "catalog:exact";

    private const int MaxPathsCounted = 20;

    private static readonly JsonDocumentOptions Options = new() { MaxDepth = StacJson.MaxDepth + 2 };

    private readonly List<(string? Name, int Index)> _path = [];
    private readonly ArrayBufferWriter<byte> _entries = new();

    /// <summary>How many values other programs will not see, over all rows.</summary>
    public long Hidden { get; private set; }

    /// <summary>The first few places of those values, with their counts.</summary>
    public OrderedDictionary<string, long> HiddenByPath { get; } = [];

    /// <summary>Puts a row's exact values back into its Item. A column that was edited since the export stands.</summary>
    public static void Restore(JsonObject item, string json)
    {
        try
        {
            foreach (var entry in JsonNode.Parse(json, documentOptions: Options)!.AsArray())
            {
                var path = entry!["path"]!.AsArray();
                var owner = path.SkipLast(1).Aggregate((JsonNode?)item, (node, step) => Follow(node, step!));
                if (!JsonNode.DeepEquals(Follow(owner, path[^1]!), entry["column"]))
                {
                    continue;
                }

                if (owner is JsonObject members)
                {
                    members[(string)path[^1]!] = entry["value"]?.DeepClone();
                }
                else if (owner is JsonArray list && (int)path[^1]! < list.Count)
                {
                    list[(int)path[^1]!] = entry["value"]?.DeepClone();
                }
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new InputException(Column, $"Its column {Column} is not as catalog export writes it.", error);
        }
    }

    public void Enter(string name) => _path.Add((name, 0));

    public void Enter(int index) => _path.Add((null, index));

    public void Leave() => _path.RemoveAt(_path.Count - 1);

    /// <summary>Keeps the value at the current path, which no column holds.</summary>
    public void KeepHidden(JsonElement value)
    {
        Keep(value, inColumn: null);

        // Whoever misses one of these misses nothing.
        if (value.ValueKind == JsonValueKind.Null || (value.ValueKind == JsonValueKind.Object && value.GetPropertyCount() == 0))
        {
            return;
        }

        Hidden++;
        var path = string.Concat(_path.Select(step => step.Name is null ? "[]" : $".{step.Name}"))[1..];
        if (HiddenByPath.TryGetValue(path, out var count) || HiddenByPath.Count < MaxPathsCounted)
        {
            HiddenByPath[path] = count + 1;
        }
    }

    /// <summary>Keeps the value at the current path, which its column gives back a little changed.</summary>
    public void Keep(JsonElement value, JsonNode? inColumn)
    {
        _entries.Write(_entries.WrittenCount == 0 ? "["u8 : ","u8);
        using var writer = new Utf8JsonWriter(_entries, StacJson.WriterOptions);
        writer.WriteStartObject();
        writer.WriteStartArray("path");
        foreach (var (name, index) in _path)
        {
            if (name is null)
            {
                writer.WriteNumberValue(index);
            }
            else
            {
                writer.WriteStringValue(name);
            }
        }

        writer.WriteEndArray();
        writer.WritePropertyName("value");
        value.WriteTo(writer);
        if (inColumn is not null)
        {
            writer.WritePropertyName("column");
            inColumn.WriteTo(writer);
        }

        writer.WriteEndObject();
    }

    /// <summary>Ends a row.</summary>
    /// <returns>Its entries as UTF-8; null when it has none.</returns>
    public byte[]? TakeRow()
    {
        if (_entries.WrittenCount == 0)
        {
            return null;
        }

        byte[] json = [.. _entries.WrittenSpan, (byte)']'];
        _entries.ResetWrittenCount();
        return json;
    }

    private static JsonNode? Follow(JsonNode? node, JsonNode step) =>
        step.AsString() is { } name ? node.Member(name) : (node as JsonArray)?.ElementAtOrDefault((int)step);
}
