using System.Buffers;
using System.Text.Json;
using Catalog.Domain;
using Catalog.Domain.Items;

namespace Catalog.Cli.StacParquet.Reading;

/// <summary>
/// Puts the next row together from its columns' cursors, as a JSON object. A null member is left out, since a file has a column
/// for every member that any of its rows has.
/// </summary>
internal sealed class RowAssembler(SchemaNode root) : IDisposable
{
    private readonly ArrayBufferWriter<byte> _buffer = new();
    private readonly Utf8JsonWriter _json = new(Stream.Null, StacJson.WriterOptions with { SkipValidation = true });
    private string? _fault;

    /// <returns>The row, or why it has no JSON. Either way the cursors are at the next.</returns>
    public (byte[] Json, string? Fault) Next()
    {
        _fault = null;
        _buffer.ResetWrittenCount();
        _json.Reset(_buffer);
        WriteStruct(root);
        _json.Flush();
        if (Array.Exists(root.Leaves, leaf => leaf.Cursor!.Repetition != 0))
        {
            throw new InvalidDataException("The columns disagree on where a row ends.");
        }

        return (_buffer.WrittenSpan.ToArray(), _fault);
    }

    public void Dispose() => _json.Dispose();

    /// <summary>Every leaf below a node tells whether it is there. If not, each has one place that says so.</summary>
    private static bool SkipIfAbsent(SchemaNode node)
    {
        if (node.Leaves.Length > 0 && node.Leaves[0].Cursor!.Definition >= node.Definition)
        {
            return false;
        }

        foreach (var leaf in node.Leaves)
        {
            leaf.Cursor!.Skip();
        }

        return true;
    }

    private static bool Continues(SchemaNode repeated) => repeated.Leaves[0].Cursor!.Repetition == repeated.Repetition;

    private void WriteValue(SchemaNode node)
    {
        if (node.IsLeaf)
        {
            WriteLeaf(node, _json);
        }
        else if (node.IsList)
        {
            var repeated = node.Children[0];
            WriteList(repeated, node.HasBareElements ? repeated : repeated.Children[0]);
        }
        else if (node.IsMap)
        {
            WriteMap(node.Children[0]);
        }
        else
        {
            WriteStruct(node);
        }
    }

    private void WriteStruct(SchemaNode node)
    {
        _json.WriteStartObject();
        foreach (var member in node.Children)
        {
            WriteMember(member.Name, member);
        }

        _json.WriteEndObject();
    }

    private void WriteMember(string name, SchemaNode member)
    {
        if (member.IsRepeated)
        {
            _json.WritePropertyName(name);
            WriteList(member, member);
        }
        else if (!SkipIfAbsent(member))
        {
            _json.WritePropertyName(name);
            WriteValue(member);
        }
    }

    private void WriteList(SchemaNode repeated, SchemaNode element)
    {
        _json.WriteStartArray();
        for (var more = !SkipIfAbsent(repeated); more; more = Continues(repeated))
        {
            if (SkipIfAbsent(element))
            {
                _json.WriteNullValue();
            }
            else
            {
                WriteValue(element);
            }
        }

        _json.WriteEndArray();
    }

    private void WriteMap(SchemaNode entry)
    {
        _json.WriteStartObject();
        for (var more = !SkipIfAbsent(entry); more; more = Continues(entry))
        {
            WriteMember(ReadKey(entry.Children[0]), entry.Children[1]);
        }

        _json.WriteEndObject();
    }

    private string ReadKey(SchemaNode key)
    {
        if (SkipIfAbsent(key))
        {
            _fault ??= $"Its column {key.Title} holds a map with a null key.";
            return "";
        }

        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            WriteLeaf(key, json);
        }

        return _fault is null ? JsonElement.Parse(buffer.WrittenSpan).ToString() : "";
    }

    private void WriteLeaf(SchemaNode leaf, Utf8JsonWriter json)
    {
        try
        {
            leaf.Cursor!.WriteValue(json);
        }
        catch (InputException error)
        {
            _fault ??= $"Its column {leaf.Title} {error.Message}.";
        }
    }
}
