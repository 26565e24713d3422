using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Items;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;

namespace Catalog.Api.Uploads;

/// <summary>What an upload says of its scene. The fields come first, then the metadata, then the provider's file names.</summary>
internal sealed class Upload
{
    private readonly JsonObject _stated;
    private readonly ProductName? _product;

    public Upload(UploadForm form)
    {
        var files = form.Files.OrderBy(file => file.Part != "mask").ToList();
        _product = files.Select(file => ProductName.Parse(file.FileName)).FirstOrDefault(name => name is not null);
        _stated = form.Metadata.Count > 0 ? SceneMetadata.Read([.. form.Metadata], hasMask: files[0].Part == "mask") : [];
        _stated["properties"] ??= new JsonObject();
        if (form.Field("datetime") is { } time && _stated["properties"] is JsonObject properties)
        {
            properties["datetime"] = Instants.Format(Instants.Parse(time, "datetime"));
        }

        _stated["id"] = Id = Identifiers.Check(
            form.Field("id") ?? _stated.StringAt("id") ?? _product?.Id ?? IdFromContent(files[0]), "id");
    }

    public string Id { get; }

    public JsonObject NewItem()
    {
        if (_stated["properties"] is JsonObject properties)
        {
            if (properties["datetime"] is null && properties["start_datetime"] is null)
            {
                properties["datetime"] = Instants.Format(_product?.Time ?? throw new InputException(
                    "datetime",
                    "The file's name does not tell when the scene was taken. "
                    + "Add -F datetime=2024-06-01T10:30:00Z, or send its metadata."));
            }

            if (_product?.Platform is { } platform)
            {
                properties["platform"] ??= platform;
            }
        }

        return _stated;
    }

    /// <summary>Lays what the upload states over a stored Item. What it is silent on stays.</summary>
    public JsonObject MergeInto(JsonObject item)
    {
        if (_stated["geometry"] is not null)
        {
            item.Remove("bbox");
        }

        foreach (var (name, value) in _stated.Where(member => member.Value is not (null or JsonArray { Count: 0 })))
        {
            if (name is "properties" or "assets" && value is JsonObject members)
            {
                members.ToList().ForEach(member => item[name]![member.Key] = member.Value?.DeepClone());
            }
            else
            {
                item[name] = value!.DeepClone();
            }
        }

        return item;
    }

    /// <summary>Many files are called SCL.tif, so the name alone would let one scene overwrite another.</summary>
    private static string IdFromContent(UploadedFile file)
    {
        var stem = Path.GetFileNameWithoutExtension(file.FileName);
        return $"{stem[..Math.Min(stem.Length, 200)]}-{file.Stored.Sha256[..12]}";
    }
}
