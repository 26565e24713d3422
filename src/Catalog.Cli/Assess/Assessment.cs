using System.Text.Json.Nodes;
using Catalog.Cli.Compare;
using Catalog.Domain.Clouds;
using Catalog.Domain.Estimating;
using Catalog.Domain.Imaging;
using Catalog.Domain.Items;
using Catalog.Domain.Quality;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Masks;

namespace Catalog.Cli.Assess;

/// <summary>What came of a mask, of an image or of both; or the reason why nothing did.</summary>
internal sealed record Assessment(string Path)
{
    public CloudAnalysis? Clouds { get; init; }

    public RasterGrid? Grid { get; init; }

    /// <summary>Null when the clouds were estimated from the image.</summary>
    public string? Format { get; init; }

    public EstimatedMask? Estimate { get; init; }

    public int? Band { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public ImageReport? Image { get; init; }

    public string? Error { get; init; }

    /// <summary>The path, and the properties that a stored scene would have.</summary>
    public JsonObject ToJson()
    {
        var json = new JsonObject { ["path"] = Path, [QualityProperties.Status] = Error is null ? "done" : "failed" };
        if (Error is not null)
        {
            json[QualityProperties.Error] = Error;
        }

        if (Clouds is not null)
        {
            json.Add(Format is null ? QualityProperties.Estimated : QualityProperties.MaskFormat, Format ?? (JsonNode)true);
            Estimate?.AddTo(json);
            Add(Clouds.Measures.ToProperties());
        }

        if (Band is not null)
        {
            json[QualityProperties.MaskBand] = Band;
        }

        QualityWarnings.AddTo(json, Warnings);
        if (Image is not null)
        {
            Add(Image.ToProperties());
        }

        return json;

        void Add(IEnumerable<KeyValuePair<string, JsonNode?>> properties)
        {
            foreach (var (name, value) in properties)
            {
                json[name] = value is not null && QualityExtension.Find(name) is { } property && property.IsReal()
                    ? JsonNode.Parse(QualityNumbers.ToText(property, (double)value))
                    : value?.DeepClone();
            }
        }
    }

    /// <summary>Writes the files that a stored scene would have as assets.</summary>
    public void SaveFiles(string folder)
    {
        if (Clouds is not null)
        {
            Save("cloud_classes.tif", Grid!.IsGeoreferenced ? CloudClassesFile.Write(Clouds.Mask, Grid) : null);
            Save("mask_preview.png", MaskPictures.Preview(Clouds.Mask));
            Save("triangulation.png", MaskPictures.Triangulation(Clouds));
            Save("zones.geojson", ConcentrationZones.ToGeoJson(Clouds, Grid));
        }

        Image?.Assets.ForEach(asset => Save(asset.FileName, asset.Content));

        void Save(string name, byte[]? content)
        {
            if (content is not null)
            {
                ImageOptions.Save(System.IO.Path.Combine(folder, name), content);
            }
        }
    }
}
