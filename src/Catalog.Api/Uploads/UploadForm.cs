using Catalog.Api.Http;
using Catalog.Domain;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Scenes;
using Catalog.Infrastructure.Storage;

namespace Catalog.Api.Uploads;

/// <summary>One file of an upload, already in the storage.</summary>
internal sealed record UploadedFile(string Part, string FileName, string MediaType, StoredFile Stored);

/// <summary>
/// The parts of an upload. Rasters stream to the storage as they arrive, and only their first bytes are looked at.
/// </summary>
internal sealed class UploadForm(FileStore store, long maxFileBytes)
{
    private const int MaxFilesOfAPart = 16;

    private readonly Dictionary<string, string> _fields = [];

    public List<UploadedFile> Files { get; } = [];

    public List<MetadataFile> Metadata { get; } = [];

    public IEnumerable<string> StorageKeys => Files.Select(file => file.Stored.Key);

    public string? Field(string name) => _fields.GetValueOrDefault(name);

    public async Task ReadAsync(HttpRequest request, CancellationToken cancellation)
    {
        await request.ReadPartsAsync(4 * maxFileBytes, part => ReadPartAsync(part, cancellation));
        if (Files.Count == 0)
        {
            throw new InputException(
                "mask", "The upload has no file. Send a mask, an image or metadata, as in curl -F mask=@FILE.");
        }

        var aboutMask = _fields.Keys.Concat(Files.Select(file => file.Part))
            .FirstOrDefault(name => name.StartsWith("mask_", StringComparison.Ordinal));
        if (aboutMask is not null && !Files.Exists(file => file.Part == "mask"))
        {
            throw new InputException(aboutMask, $"{aboutMask} describes the mask sent with it, and there is none.");
        }
    }

    /// <summary>The files under their asset names: mask, image, image_2 and so on.</summary>
    public List<SceneFile> ToSceneFiles() => [.. Files.GroupBy(file => file.Part).SelectMany(part => part.Select(ToSceneFile))];

    private SceneFile ToSceneFile(UploadedFile file, int index)
    {
        var role = file.Part switch
        {
            "mask" => FileRoles.Mask,
            "mask_companion" => FileRoles.MaskCompanion,
            "image" => FileRoles.Image,
            _ => FileRoles.Metadata,
        };
        return new(index == 0 ? file.Part : $"{file.Part}_{index + 1}", role, file.FileName, file.MediaType, file.Stored)
        {
            MaskFormat = role == FileRoles.Mask ? Field("mask_format") : null,
            MaskBand = role == FileRoles.Mask ? Field("mask_band") : null,
        };
    }

    private async Task ReadPartAsync(FormPart part, CancellationToken cancellation)
    {
        switch (part.Name)
        {
            case "id" or "datetime" or "mask_format" or "mask_band":
                AddField(part.Name, await part.ReadTextAsync(cancellation));
                break;
            case "mask" or "mask_companion" or "image" or "metadata":
                var limit = part.Name == "mask" ? 1 : MaxFilesOfAPart;
                if (Files.Count(file => file.Part == part.Name) == limit)
                {
                    throw new InputException(
                        part.Name, $"An upload takes at most {limit} {part.Name} file{(limit > 1 ? "s" : "")}.");
                }

                await AddFileAsync(part, cancellation);
                break;
            default:
                throw new InputException(
                    part.Name,
                    $"An upload has no part {Quoting.Quote(part.Name)}. "
                    + "Its files are mask, mask_companion, image and metadata; "
                    + "its fields are id, datetime, mask_format and mask_band.");
        }
    }

    private void AddField(string name, string value)
    {
        // Forms send their empty inputs too.
        if (value.Length > 0 && !_fields.TryAdd(name, value))
        {
            throw new InputException(name, $"The field {name} is given twice.");
        }

        if (value.Length > 0 && name == "mask_format")
        {
            MaskFormats.Parse(value);
        }
    }

    private Task AddFileAsync(FormPart part, CancellationToken cancellation) => part switch
    {
        { Name: "metadata" } => AddMetadataAsync(part, cancellation),
        { Name: "mask_companion", FileName: { } name } => AddCompanionAsync(part, name, cancellation),
        _ => AddRasterAsync(part, cancellation),
    };

    private async Task AddCompanionAsync(FormPart part, string name, CancellationToken cancellation)
    {
        if (!MaskCompanions.IsCompanion(name))
        {
            throw new InputException(part.Name, $"{Quoting.Quote(name)} is not named like {MaskCompanions.Kinds}.");
        }

        if (SideFiles.KindOf(name) is null)
        {
            await AddRasterAsync(part, cancellation);
            return;
        }

        var stored = await store.SaveAsync(SceneFile.Area, part.Body, SideFiles.MaxBytes, part.Name, cancellation);
        Files.Add(new(part.Name, name, "text/plain", stored));
    }

    private async Task AddMetadataAsync(FormPart part, CancellationToken cancellation)
    {
        var bytes = await part.Body.ReadAllAsync(MetadataFile.MaxBytes, part.Name, cancellation);
        if (bytes.Length == 0 && part.FileName is null)
        {
            return;
        }

        var name = part.FileName ?? "metadata.json";
        var type = Path.GetExtension(name).ToLowerInvariant() switch
        {
            ".json" or ".geojson" => MediaTypes.Json,
            ".txt" => "text/plain",
            _ => "application/xml",
        };
        Metadata.Add(new(name, bytes));
        Files.Add(new(part.Name, name, type, await store.SaveAsync(SceneFile.Area, bytes, cancellation)));
    }

    private async Task AddRasterAsync(FormPart part, CancellationToken cancellation)
    {
        if (await part.SaveRasterAsync(store, SceneFile.Area, maxFileBytes, cancellation) is { } saved)
        {
            Files.Add(saved);
        }
    }
}
