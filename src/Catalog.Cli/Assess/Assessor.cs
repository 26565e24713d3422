using System.Text.Json;
using Catalog.Domain;
using Catalog.Domain.Clouds;
using Catalog.Domain.Geo;
using Catalog.Domain.Masks;
using Catalog.Domain.Providers;
using Catalog.Infrastructure.Masks;
using NetTopologySuite.Geometries;

namespace Catalog.Cli.Assess;

/// <summary>What came of one mask: its format and measures, or the reason why not.</summary>
internal sealed record Assessment(string Path, string? Format = null, CloudMeasures? Measures = null, string? Error = null);

/// <summary>Measures local files with the code that workers run.</summary>
internal sealed class Assessor
{
    private readonly string? _format;
    private readonly CloudSettings _settings;
    private readonly Geometry? _footprint;

    /// <exception cref="InputException">An option is wrong, which no file can mend.</exception>
    public Assessor(string? format, string[] metadataPaths, CloudSettings settings)
    {
        settings.Validate();
        _format = format is null ? null : MaskFormats.Parse(format).Name;
        _settings = settings;
        _footprint = metadataPaths.Length == 0 ? null : ReadFootprint(metadataPaths);
    }

    /// <summary>In the order given. The next file starts early, so that no core idles while one is triangulated.</summary>
    public IEnumerable<Assessment> Masks(string[] paths)
    {
        var next = Start(0);
        Rehearsal.Run();
        for (var i = 1; next is { } current; i++)
        {
            next = Start(i);
            yield return current.GetAwaiter().GetResult();
        }

        Task<Assessment>? Start(int i) => i < paths.Length ? Task.Run(() => Mask(paths[i])) : null;
    }

    private static Geometry ReadFootprint(string[] paths)
    {
        var geometry = SceneMetadata.Read(Array.ConvertAll(paths, ReadMetadata), hasMask: true)["geometry"]
            ?? throw new InputException("metadata", "The metadata has no footprint. For Sentinel-2, give the product's MTD_MSI*.xml.");
        using var json = JsonDocument.Parse(geometry.ToJsonString());
        return GeoJson.Read(json.RootElement, "metadata");
    }

    private static MetadataFile ReadMetadata(string path) => new FileInfo(path) is { Exists: true, Length: <= MetadataFile.MaxBytes }
        ? new MetadataFile(Path.GetFileName(path), File.ReadAllBytes(path))
        : throw new InputException("metadata", $"{path} does not exist, or is larger than {MetadataFile.MaxBytes >> 20} MB.");

    private Assessment Mask(string path)
    {
        if (Directory.Exists(path))
        {
            return new Assessment(path, Error: "This is a folder. Name the mask files in it.");
        }

        try
        {
            // The folder's name is often the scene's id.
            var mask = MaskReader.Read(path, Path.GetFileName(path), _format, _footprint, Path.GetFileName(Path.GetDirectoryName(path)));
            return new Assessment(path, mask.Format, CloudAnalysis.Of(mask.Mask, mask.Grid, _settings).Measures);
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            return new Assessment(path, Error: error.Message);
        }
    }
}
