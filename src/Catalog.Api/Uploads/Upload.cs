using System.Text.Json.Nodes;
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

    public JsonObject NewItem() =>
        ItemCompletion.Complete(_stated, _product, "Add -F datetime=2024-06-01T10:30:00Z, or send its metadata.");

    public JsonObject MergeInto(JsonObject stored) => ItemCompletion.Overlay(stored, _stated);

    /// <summary>Many files are called SCL.tif, so the name alone would let one scene overwrite another.</summary>
    private static string IdFromContent(UploadedFile file)
    {
        var stem = Path.GetFileNameWithoutExtension(file.FileName);
        return $"{Quoting.Printable(stem[..Math.Min(stem.Length, 200)])}-{file.Stored.Sha256[..12]}";
    }
}
