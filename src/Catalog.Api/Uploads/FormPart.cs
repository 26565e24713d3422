using Catalog.Api.Http;
using Catalog.Domain;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Gdal;
using Catalog.Infrastructure.Masks;
using Catalog.Infrastructure.Storage;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace Catalog.Api.Uploads;

/// <summary>One part of a multipart form, read as it arrives.</summary>
/// <param name="FileName">What the sender calls the file, without its folders; null for a field.</param>
internal sealed record FormPart(string Name, string? FileName, Stream Body)
{
    public async Task<string> ReadTextAsync(CancellationToken cancellation) =>
        TextDecoder.Decode(await Body.ReadAllAsync(4096, Name, cancellation), Name).Trim();

    /// <summary>
    /// Streams a raster to the storage, refusing it at once if it starts like none. Null for a form's unused file input.
    /// </summary>
    public async Task<UploadedFile?> SaveRasterAsync(FileStore store, string area, long maxBytes, CancellationToken cancellation)
    {
        var buffer = new byte[FileSignature.Length];
        var head = buffer.AsMemory(
            0, await Body.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, cancellation));
        if (head.IsEmpty)
        {
            return FileName is null ? null : throw new InputException(Name, $"The {Name} {Quoting.Quote(FileName)} is empty.");
        }

        if (RasterFormat.IsNetCdf(head.Span))
        {
            throw new InputException(Name, $"The {Name} {RasterFormat.NetCdfAdvice}");
        }

        var mediaType =
            Name is "mask" or "mask_companion" ? MaskReader.MediaTypeOf(head.Span) : FileSignature.MediaType(head.Span);
        if (mediaType is null)
        {
            throw new InputException(Name, FileName is null
                ? $"The {Name} came as text, not as a file. With curl, put @ before the path: -F {Name}=@FILE."
                : $"The {Name} {Quoting.Quote(FileName)} is not a raster. Send a {FileSignature.RasterKinds} file.");
        }

        var stored = await store.SaveAsync(area, new PrefixedStream(head, Body), maxBytes, Name, cancellation);
        return new(Name, FileName ?? Name, mediaType, stored);
    }
}

internal static class FormParts
{
    private const int MaxParts = 64;

    /// <summary>
    /// Hands over each part in turn. ASP.NET Core's own form binding would first copy every file to a temporary one.
    /// </summary>
    public static async Task ReadPartsAsync(this HttpRequest request, long maxBytes, Func<FormPart, Task> read)
    {
        if (request.GetTypedHeaders().ContentType is not { Boundary.Length: > 0 and <= 200 } type)
        {
            throw new InputException("Content-Type", "Send the files as multipart/form-data, as curl does with -F name=@FILE.");
        }

        if (request.ContentLength > maxBytes)
        {
            throw new TooLargeException("body", $"The upload is larger than the limit of {maxBytes >> 20} MB.");
        }

        request.AllowBodyOf(maxBytes);
        var reader = new MultipartReader(HeaderUtilities.RemoveQuotes(type.Boundary).Value!, request.Body, 1 << 16);
        try
        {
            for (var count = 1; await reader.ReadNextSectionAsync(request.HttpContext.RequestAborted) is { } section; count++)
            {
                if (count > MaxParts)
                {
                    throw new TooLargeException("body", $"A form has at most {MaxParts} parts.");
                }

                await read(ToPart(section));
            }
        }
        catch (Exception error) when (error is InvalidDataException or (IOException and not BadHttpRequestException))
        {
            throw new InputException("body", "The multipart body is malformed or ends early.", error);
        }
    }

    private static FormPart ToPart(MultipartSection section)
    {
        var disposition = section.GetContentDispositionHeader() ?? throw new InvalidDataException();
        var path = (disposition.FileNameStar.HasValue ? disposition.FileNameStar : disposition.FileName).ToString();
        var name = string.Concat(path[(path.AsSpan().LastIndexOfAny('/', '\\') + 1)..].Where(letter => !char.IsControl(letter)));
        return name.Length <= 255
            ? new(disposition.Name.ToString(), name.Length == 0 ? null : name, section.Body)
            : throw new InputException(disposition.Name.ToString(), "A file's name has at most 255 characters.");
    }
}
