using System.Buffers;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using Catalog.Domain.Quality;
using Catalog.Domain.Text;

namespace Catalog.Domain.Items;

/// <summary>An Item's <c>properties</c>, checked and tidied, with the values that searches read most.</summary>
internal sealed class ItemProperties
{
    public const string CloudCoverName = "eo:cloud_cover";

    private static readonly string[] TimeFormats = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK"];

    private DateTime? _instant, _start, _end;

    private ItemProperties()
    {
    }

    public ReadOnlyMemory<byte> Json { get; private set; }

    /// <summary>The start of the Item's range, or its instant when it has no range.</summary>
    public DateTime Start => (_start ?? _instant)!.Value;

    public DateTime End => (_end ?? _instant)!.Value;

    public double? CloudCover { get; private set; }

    public double? CloudPercent { get; private set; }

    public double? CloudConcentration { get; private set; }

    public double? ClearPlotPercent { get; private set; }

    public string Status { get; private set; } = SceneStatus.None;

    public string? Suitability { get; private set; }

    internal static ItemProperties Read(JsonElement properties, ItemOrigin origin)
    {
        if (origin != ItemOrigin.Service && StacJson.FindPath(properties, (_, value) => OverflowsJsonb(value)) is { } path)
        {
            throw new InputException($"properties.{path}", $"{path} holds a number too large or too fine to be stored.");
        }

        var result = new ItemProperties();
        var json = new ArrayBufferWriter<byte>(JsonMarshal.GetRawUtf8Value(properties).Length + 300);
        using (var writer = new Utf8JsonWriter(json, StacJson.WriterOptions))
        {
            writer.WriteStartObject();
            foreach (var member in properties.EnumerateObject())
            {
                result.Take(member, origin, writer);
            }

            if (result._instant is null)
            {
                writer.WriteNull("datetime");
            }

            writer.WriteString(QualityProperties.Status, result.Status);
            writer.WriteEndObject();
        }

        result.Json = json.WrittenMemory;
        result.CheckTimes();
        return result;
    }

    /// <summary>PostgreSQL's numbers have up to 131,072 digits before the point and 16,383 after it.</summary>
    private static bool OverflowsJsonb(JsonElement value)
    {
        if (value.ValueKind != JsonValueKind.Number)
        {
            return false;
        }

        var digits = JsonMarshal.GetRawUtf8Value(value).TrimStart((byte)'-');
        double exponent = 0;
        if (digits.IndexOfAny("eE"u8) is >= 0 and var mark)
        {
            exponent = double.Parse(digits[(mark + 1)..], CultureInfo.InvariantCulture);
            digits = digits[..mark];
        }

        var whole = digits.IndexOf((byte)'.') is >= 0 and var point ? point : digits.Length;
        var decimals = Math.Max(0, digits.Length - whole - 1);
        return whole + exponent > 131_072 || decimals - exponent > 16_383;
    }

    private void Take(JsonProperty member, ItemOrigin origin, Utf8JsonWriter writer)
    {
        if (member.NameEquals("datetime"u8))
        {
            _instant = TakeTime(member, writer);
        }
        else if (member.NameEquals("start_datetime"u8))
        {
            _start = TakeTime(member, writer);
        }
        else if (member.NameEquals("end_datetime"u8))
        {
            _end = TakeTime(member, writer);
        }
        else if (member.NameEquals("eo:cloud_cover"u8))
        {
            TakeCloudCover(member, writer);
        }
        else if (FindQuality(member) is not { } quality)
        {
            member.CopyTo(writer);
        }
        else if (origin != ItemOrigin.Client)
        {
            TakeQuality(member, quality, origin, writer);
        }
    }

    private static QualityProperty? FindQuality(JsonProperty member)
    {
        var name = JsonMarshal.GetRawUtf8PropertyName(member);
        return name.StartsWith("quality:"u8) || name.Contains((byte)'\\') ? QualityExtension.Find(member.Name) : null;
    }

    private void TakeCloudCover(JsonProperty member, Utf8JsonWriter writer)
    {
        // Landsat writes -1 for "not computed". Unknown is left out, so that it never passes for a clear sky.
        var unknown = member.Value.ValueKind == JsonValueKind.Null || Number(member) == -1;
        if (!unknown)
        {
            CloudCover = Percent(member);
            if (JsonReals.IsSpeltAsReal(member.Value))
            {
                member.CopyTo(writer);
            }
            else
            {
                WriteNumber(member, JsonReals.ToText(CloudCover.Value), writer);
            }
        }
    }

    private void TakeQuality(JsonProperty member, QualityProperty quality, ItemOrigin origin, Utf8JsonWriter writer)
    {
        if (member.Value.ValueKind == JsonValueKind.Null)
        {
            member.CopyTo(writer);
            return;
        }

        var text = member.Value.ValueKind == JsonValueKind.String ? member.Value.GetString() : null;
        if (quality.Values is { } values && !values.Contains(text))
        {
            throw Refuse(member, $"must be one of {string.Join(", ", values)}");
        }

        switch (quality.Name)
        {
            case QualityProperties.Status:
                // No job comes with an export, so a restored "pending" would never end.
                Status = origin == ItemOrigin.Export && text == SceneStatus.Pending ? SceneStatus.None : text!;
                return;
            case QualityProperties.CloudPercent:
                CloudPercent = Percent(member);
                break;
            case QualityProperties.CloudConcentration:
                CloudConcentration = Percent(member);
                break;
            case QualityProperties.ClearPlotPercent:
                // Release 1.0.0 restored any value here, and a scene that it stored must stay writable.
                var isStoredWrong = origin == ItemOrigin.Service && Number(member) is not (>= 0 and <= 100);
                ClearPlotPercent = isStoredWrong ? null : Percent(member);
                break;
            case QualityProperties.Suitability:
                Suitability = text;
                break;
        }

        if (quality.IsReal() && Number(member) is { } real && double.IsFinite(real))
        {
            WriteNumber(member, QualityNumbers.ToText(quality, real), writer);
        }
        else
        {
            member.CopyTo(writer);
        }
    }

    private static void WriteNumber(JsonProperty member, string number, Utf8JsonWriter writer)
    {
        writer.WritePropertyName(member.Name);
        writer.WriteRawValue(number, skipInputValidation: true);
    }

    /// <summary>Keeps an RFC 3339 time in UTC as it is spelt, and rewrites other ISO 8601 forms to that.</summary>
    private static DateTime? TakeTime(JsonProperty member, Utf8JsonWriter writer)
    {
        if (member.Value.ValueKind == JsonValueKind.Null)
        {
            return null;
        }

        var text = member.Value.ValueKind == JsonValueKind.String ? member.Value.GetString()! : "";
        var inUtc = text.Length >= 20 && text[10] == 'T' && text[16] == ':'
            && (text[^1] == 'Z' || text.EndsWith("+00:00", StringComparison.Ordinal));
        if (inUtc && member.Value.TryGetDateTimeOffset(out var time))
        {
            member.CopyTo(writer);
        }
        else if (DateTimeOffset.TryParseExact(
            Tidy(text), TimeFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out time))
        {
            writer.WriteString(member.Name, time.UtcDateTime);
        }
        else
        {
            throw Refuse(member, "must be a time like 2020-05-01T10:30:00Z");
        }

        // PostgreSQL keeps microseconds.
        return time.UtcDateTime.AddTicks(-(time.UtcTicks % TimeSpan.TicksPerMicrosecond));
    }

    private static string Tidy(string time) => time.Trim().ToUpperInvariant().Replace(' ', 'T');

    private void CheckTimes()
    {
        if (_instant is null && (_start is null || _end is null))
        {
            throw new InputException("properties.datetime", "An Item needs a datetime, or both start_datetime and end_datetime.");
        }

        // The database takes this instant for minus infinity, and .NET and Go write it for a time that was never set.
        if (Start == DateTime.MinValue)
        {
            var name = _start is null ? "datetime" : "start_datetime";
            throw new InputException(
                $"properties.{name}", $"{name} is 0001-01-01, which programs write for a missing time. Give the real one.");
        }

        if (End < Start)
        {
            throw new InputException("properties.end_datetime", $"The Item ends ({End:O}) before it starts ({Start:O}).");
        }
    }

    private static double? Number(JsonProperty member) =>
        member.Value.ValueKind == JsonValueKind.Number && member.Value.TryGetDouble(out var value) ? value : null;

    private static double Percent(JsonProperty member) =>
        Number(member) is >= 0 and <= 100 and var value ? value : throw Refuse(member, "must be a number from 0 to 100");

    private static InputException Refuse(JsonProperty member, string rule)
    {
        var value = member.Value.GetRawText();
        return new(
            $"properties.{member.Name}",
            $"{member.Name} {rule}, not {(value.Length > 60 ? $"this {member.Value.ValueKind}" : value)}.");
    }
}
