using System.Text.Json.Nodes;
using Catalog.Domain.Items;
using Catalog.Domain.Masks;
using Catalog.Domain.Quality;
using Catalog.Domain.Rasters;
using Catalog.Domain.Text;

namespace Catalog.Infrastructure.Scenes;

/// <summary>Adds our files and drawings to an Item's assets, with all that a program needs to load them.</summary>
internal sealed class SceneAssets(JsonObject item, Scene scene, List<Findings> findings)
{
    private const string Overlay = "overlay";

    /// <summary>The rest follow by name. A viewer shows the first picture, and a client takes the first mask.</summary>
    private static readonly string[] Leading = ["mask", DrawnAsset.Classes.Name, "thumbnail", DrawnAsset.Preview.Name];

    private readonly JsonObject _assets = item["assets"]!.AsObject();
    private readonly JsonObject _properties = item["properties"]!.AsObject();
    private readonly List<JsonObject> _added = [];

    /// <summary>Our asset of that name in a composed Item, under whichever key it got.</summary>
    public static JsonNode? Find(JsonNode document, string name) => document["assets"]!.AsObject()
        .Select(asset => asset.Value)
        .FirstOrDefault(asset => asset.StringAt("href") is { } href
            && href.StartsWith(StacJson.BaseUrl, StringComparison.Ordinal)
            && href.EndsWith($"/assets/{name}", StringComparison.Ordinal));

    public void Add()
    {
        // Projection fields on the Item apply to all its assets, so ours go there only when no asset is the sender's.
        var describesItem = _assets.Count == 0;
        var files = scene.Files.Where(file => !file.IsDiscarded).Select(Describe);
        var drawings = findings.SelectMany(DrawnAsset.Of)
            .Select(drawn => new Entry(drawn.Name, drawn.MediaType, drawn.Title, drawn.Role));
        foreach (var entry in files.Concat(drawings).OrderBy(Rank).ThenBy(entry => entry.Name, StringComparer.Ordinal))
        {
            var asset = new JsonObject
            {
                ["href"] = StacJson.BaseUrl + SceneDocument.AssetPath(scene, entry.Name),
                ["type"] = entry.MediaType,
                ["title"] = entry.Title,
                ["roles"] = RolesOf(entry),
            };
            if (entry.Size is { } size)
            {
                asset["file:size"] = size;
            }

            AddFindings(asset, entry, describesItem && entry.Name != DrawnAsset.Classes.Name);
            _assets[_assets.ContainsKey(entry.Name) ? $"catalog_{entry.Name}" : entry.Name] = asset;
            _added.Add(asset);
        }

        HidePicturesFromLoaders();
    }

    /// <summary>Call it last, so that the extensions that earlier releases listed keep their places.</summary>
    public void DeclareExtensions()
    {
        // Fields that the sender wrote without declaring them may not fit the schema, and it would then fail the whole Item.
        var theirs = _assets.Select(asset => asset.Value).Except(_added).Append(_properties);
        StacExtensions.DeclareFor(item, PrefixesIn(_added).Except(PrefixesIn(theirs)));
    }

    /// <summary>Such as <c>raster:</c>, of the members of these objects and of their bands.</summary>
    private static IEnumerable<string> PrefixesIn(IEnumerable<JsonNode?> owners) =>
        from owner in owners
        from part in owner.ArrayAt("raster:bands").Concat(owner.ArrayAt("bands")).Prepend(owner).OfType<JsonObject>()
        from member in part
        select member.Key[..(member.Key.IndexOf(':') + 1)];

    private static int Rank(Entry entry) => Leading.IndexOf(entry.Name) is >= 0 and var rank ? rank : Leading.Length;

    /// <summary>Viewers draw an overview as the scene, which only the mask's preview can stand for.</summary>
    private static JsonArray RolesOf(Entry entry)
    {
        if (entry.Name == DrawnAsset.Classes.Name)
        {
            return [entry.Role, "cloud-shadow", "snow-ice"];
        }

        return [entry.Role == FileRoles.Overview && entry.Name != DrawnAsset.Preview.Name ? Overlay : entry.Role];
    }

    private static bool IsProjection(string name) => name.StartsWith("proj:", StringComparison.Ordinal);

    private Entry Describe(SceneFile file) => new(file.Name, file.MediaType, file.Title ?? file.FileName, file.AssetRole)
    {
        Size = file.Size,
        NameInFindings = scene.AwaitsReading(file) ? null : file.NameWhenCurrent,
    };

    private void AddFindings(JsonObject asset, Entry entry, bool describesItem)
    {
        if (entry.NameInFindings is not { } name)
        {
            return;
        }

        foreach (var finding in findings)
        {
            AddMembers(asset, finding.Assets.GetValueOrDefault(name) ?? [], describesItem);
            if (finding.Bands.GetValueOrDefault(name) is { } bands)
            {
                var format = bands.Exists(band => band.HasLegend == true)
                    ? MaskFormats.Parse(finding.Properties.StringAt(QualityProperties.MaskFormat)!)
                    : null;
                StacBands.AddTo(asset, item, bands, format?.Legend?.ToStac());
            }
        }

        if (name == DrawnAsset.Classes.Name)
        {
            var band = new BandFacts(BandFacts.NameOf(SampleType.Byte)) { NoData = (int)PixelClass.Fill, HasLegend = true };
            StacBands.AddTo(asset, item, [band], MaskColours.ToStac());
        }
    }

    private void AddMembers(JsonObject asset, JsonObject members, bool describesItem)
    {
        describesItem &= !_properties.Any(property => IsProjection(property.Key));
        foreach (var member in members)
        {
            var (name, value) = member;
            if (name == "proj:transform")
            {
                value = new JsonArray([.. value!.AsArray().Select(number => JsonReals.ToNode((double)number!))]);
            }

            if (IsProjection(name))
            {
                StacExtensions.DeclareFor(item, name);

                // Version 2 of the extension forbids proj:epsg.
                if (name == "proj:epsg" && StacExtensions.Declares(item, $"{StacExtensions.Site}/projection/v2"))
                {
                    name = "proj:code";
                    value = value is null ? null : $"EPSG:{value}";
                }

                if (describesItem)
                {
                    _properties[name] = value?.DeepClone();
                }
            }

            asset[name] = value?.DeepClone();
        }
    }

    /// <summary>
    /// odc-stac passes over pictures that have no grid. But a grid among the Item's properties counts for every asset, and then
    /// it loads all but overviews and thumbnails. Viewers still take the pictures that come first.
    /// </summary>
    private void HidePicturesFromLoaders()
    {
        if (_properties["proj:shape"] is null || _properties["proj:transform"] is null)
        {
            return;
        }

        foreach (var asset in _added.Where(asset => asset.StringAt("type")!.StartsWith("image/", StringComparison.Ordinal)))
        {
            var roles = asset["roles"]!.AsArray();
            if (roles[0].AsString() is Overlay or FileRoles.Chart or FileRoles.MaskCompanion)
            {
                roles.Add(FileRoles.Overview);
            }
        }
    }

    private sealed record Entry(string Name, string MediaType, string Title, string Role)
    {
        public long? Size { get; init; }

        public string? NameInFindings { get; init; } = Name;
    }
}
