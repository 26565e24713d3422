using System.Text;
using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Text;
using Microsoft.AspNetCore.Http.Features;

namespace Catalog.Api.Http;

internal static class Bodies
{
    /// <summary>Reads a JSON object as people send it: under any content type, with a byte-order mark, or in UTF-16.</summary>
    public static async Task<JsonObject> ReadObjectAsync(this HttpRequest request, CancellationToken cancellation)
    {
        var text = TextDecoder.Decode(await request.Body.ReadAllAsync(StacJson.MaxBytes, "body", cancellation), "body");
        return StacJson.ParseObject(Encoding.UTF8.GetBytes(text), "body");
    }

    public static async Task<byte[]> ReadAllAsync(this Stream stream, int maxBytes, string field, CancellationToken cancellation)
    {
        using var whole = new MemoryStream();
        var buffer = new byte[16 << 10];
        while (await stream.ReadAsync(buffer, cancellation) is > 0 and var count)
        {
            if (whole.Length + count > maxBytes)
            {
                throw new TooLargeException(field, $"The {field} is larger than the limit of {maxBytes:N0} bytes.");
            }

            whole.Write(buffer, 0, count);
        }

        return whole.ToArray();
    }

    /// <summary>Changes the size limit of this request's body; null lifts it.</summary>
    public static void AllowBodyOf(this HttpRequest request, long? bytes) =>
        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = bytes;
}
