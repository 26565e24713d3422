using System.Text.Json.Nodes;
using Catalog.Domain.Items;
using Catalog.Domain.Providers;
using Catalog.Domain.Text;

namespace Catalog.Api.Uploads;

/// <summary>What an upload says of its scene. The fields come first, then the metadata, then the files' names.</summary>
internal sealed class Upload
{
    private const string Remedy = "Add -F datetime=2024-06-01T10:30:00Z, or send its metadata.";

    private readonly JsonObject _stated;
    private readonly List<UploadedFile> _files;
    private readonly ProductName? _product;

    public Upload(UploadForm form)
    {
        _files = [.. form.Files.Where(file => file.Part != "mask_companion").OrderBy(file => file.Part != "mask")];
        _product = _files.Select(file => ProductName.Parse(file.FileName)).FirstOrDefault(name => name is not null);
        _stated = form.Metadata.Count > 0 ? SceneMetadata.Read([.. form.Metadata], hasMask: _files[0].Part == "mask") : [];
        _stated["properties"] ??= new JsonObject();
        if (form.Field("datetime") is { } time && _stated["properties"] is JsonObject properties)
        {
            properties["datetime"] = Instants.Format(Instants.Parse(time, "datetime"));
        }

        var id = form.Field("id") ?? _stated.StringAt("id") ?? _product?.Id ?? DatedByName()?.Id ?? IdFromContent(_files[0]);
        Id = Identifiers.Check(id, "id");
        IsIdExplicit = form.Field("id") is not null || (_stated["id"] is not null && SceneMetadata.HasItem(form.Metadata));
    }

    public string Id { get; }

    /// <summary>Whether the sender chose the id. One from a name or a provider's metadata is shared by all clips.</summary>
    public bool IsIdExplicit { get; }

    public JsonObject NewItem(string id) => ItemCompletion.Complete(StatedAs(id), _product ?? DatedByName(), Remedy);

    public JsonObject MergeInto(JsonObject stored, string id) => ItemCompletion.Overlay(stored, StatedAs(id));

    /// <summary>Many files are called SCL.tif, so the name alone would let one scene overwrite another.</summary>
    private static string IdFromContent(UploadedFile file)
    {
        var stem = Path.GetFileNameWithoutExtension(file.FileName);
        return $"{Quoting.Printable(stem[..Math.Min(stem.Length, 200)])}-{file.Stored.Sha256[..12]}";
    }

    private JsonObject StatedAs(string id)
    {
        _stated["id"] = id;
        return _stated;
    }

    private ProductName? DatedByName() => ItemCompletion.HasTime(_stated)
        ? null
        : _files.Select(file => DatedName.Parse(Path.GetFileNameWithoutExtension(file.FileName), Remedy))
            .FirstOrDefault(name => name is not null);
}
