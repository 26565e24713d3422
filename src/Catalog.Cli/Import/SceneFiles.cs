using System.Text.Json.Nodes;
using Catalog.Domain.Providers;

namespace Catalog.Cli.Import;

/// <summary>The local files of one scene, chosen but not yet read.</summary>
/// <param name="Source">The file, folder or row that stands for the scene in the report.</param>
internal sealed record SceneFiles(string Source)
{
    /// <summary>What names tell, for when no metadata does.</summary>
    public ProductName? Name { get; init; }

    public LocalMask? Mask { get; init; }

    public IReadOnlyList<string> Images { get; init; } = [];

    public IReadOnlyList<string> Metadata { get; init; } = [];

    /// <summary>Members of the Item that a manifest states. They win over metadata and names.</summary>
    public JsonObject? Stated { get; init; }

    public IEnumerable<string> Paths => Metadata.Concat(Images).Concat(Mask is null ? [] : [Mask.Path]);
}

/// <param name="Name">The name it is sent under, from which the service tells its format.</param>
internal sealed record LocalMask(string Path, string Name, string? Format = null)
{
    public static LocalMask At(string path) => new(path, System.IO.Path.GetFileName(path));
}
