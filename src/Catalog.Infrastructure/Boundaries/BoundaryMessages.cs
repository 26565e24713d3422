using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Catalog.Domain.Geo;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;

namespace Catalog.Infrastructure.Boundaries;

/// <summary>What the parser's process answers: the fields, or why it refuses the file.</summary>
internal sealed record BoundaryAnswer(
    BoundarySet? Set, string Field = BoundaryFile.Field, string Refusal = "", bool IsOutOfMemory = false);

/// <summary>
/// How <see cref="BoundaryParser"/> and its process talk. The arguments are the options as JSON and the file's length, and the
/// file follows on standard input. The process prints one byte to show that it has started, and then its answer as JSON.
/// </summary>
internal static class BoundaryMessages
{
    public static JsonSerializerOptions Json { get; } = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters = { new GeometryAsWkb() },
    };

    private sealed class GeometryAsWkb : JsonConverter<Geometry>
    {
        public override Geometry Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            GeoJson.Factory.CreateGeometry(new WKBReader().Read(reader.GetBytesFromBase64()));

        public override void Write(Utf8JsonWriter writer, Geometry value, JsonSerializerOptions options) =>
            writer.WriteBase64StringValue(value.AsBinary());
    }
}
