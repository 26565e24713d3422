using Catalog.Infrastructure;

namespace Catalog.Api.Portal;

/// <param name="Tiles">The URL template of an online base map. Without one, the portal asks nothing of any other host.</param>
internal sealed record PortalOptions(string? Tiles, string? TilesCredit, string ContentSecurityPolicy)
{
    private const string TilesSetting = "CATALOG_PORTAL_TILES";

    public static PortalOptions From(Settings settings)
    {
        var tiles = settings.Text(TilesSetting);
        var images = tiles is null ? "'self' blob:" : $"'self' blob: {OriginOf(tiles)}";
        return new(
            tiles,
            settings.Text("CATALOG_PORTAL_TILES_CREDIT"),
            $"default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; connect-src 'self'; img-src {images}; "
            + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
    }

    private static string OriginOf(string template)
    {
        var isTemplate = template.Contains("{z}") && template.Contains("{x}")
            && (template.Contains("{y}") || template.Contains("{-y}"));
        return isTemplate && Uri.TryCreate(template, UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
            ? $"{url.Scheme}://{url.Authority}"
            : throw new SettingException(
                TilesSetting, $"{TilesSetting} must be a URL on one host, like https://tiles.example.org/{{z}}/{{x}}/{{y}}.png.");
    }
}
