using System.Text.Json.Nodes;
using Catalog.Domain.Imaging.Pixels;
using Catalog.Domain.Quality;

namespace Catalog.Domain.Imaging;

/// <summary>A file that a metric made.</summary>
/// <param name="Key">Its name among the Item's assets.</param>
/// <param name="Role">Its STAC role: thumbnail, overview, graphic or report.</param>
public sealed record ImageAsset(string Key, string Extension, string Role, string Title, byte[] Content)
{
    public string FileName => $"{Key}.{Extension}";

    public string MediaType => Extension switch
    {
        "png" => "image/png",
        "svg" => "image/svg+xml",
        "geojson" => "application/geo+json",
        _ => "application/json",
    };
}

/// <summary>What the metrics found in one image.</summary>
public sealed class ImageReport
{
    private readonly JsonObject _values = [];
    private readonly JsonObject _reasons = [];

    /// <summary>
    /// Figures that explain the properties but that nobody searches by. They become the <c>image_report</c> asset.
    /// </summary>
    public JsonObject Details { get; init; } = [];

    public List<ImageAsset> Assets { get; } = [];

    /// <summary>The metrics that threw, for the log.</summary>
    public List<(string Metric, Exception Error)> Failures { get; } = [];

    public void Set(QualityProperty property, Score score)
    {
        _values[property.Name] = score.Value;
        if (score.Reason is not null)
        {
            _reasons[property.Name] = score.Reason;
        }
    }

    public void SetValue(QualityProperty property, JsonNode value) => _values[property.Name] = value;

    /// <summary>Makes null, for one reason, those of the properties that have no value yet.</summary>
    public void SetUndefined(IEnumerable<QualityProperty> properties, string reason)
    {
        foreach (var property in properties.Where(property => !_values.ContainsKey(property.Name)))
        {
            Set(property, Score.Undefined(reason));
        }
    }

    /// <summary>The <c>quality:</c> properties, with the reasons for those that are null.</summary>
    public JsonObject ToProperties()
    {
        var properties = _values.DeepClone().AsObject();
        if (_reasons.Count > 0)
        {
            properties[ImageMetrics.Reasons.Name] = _reasons.DeepClone();
        }

        return properties;
    }
}
