using Catalog.Domain.Quality;

namespace Catalog.Cli.Import;

/// <summary>Reasons to doubt a scene that was imported. Each completes the heading "Warning, ...".</summary>
internal static class Warnings
{
    public const string NoPlace = "no place: it has no geometry, so searches by area and field reports do not see it";
    public const string Estimated = "no mask was found, so P is estimated from the image (for a mask of your own, pass "
        + "--mask-format or --mask-band)";

    public const string DatedByFolder = "dated by the name of a folder, since the file's own holds no date";
    public const string TokenRemoved = "the URL's token was taken out of the links to this host, where anyone could read it "
        + "(if its masks need the token, save the URL with `catalog sources add`)";

    public const string Rival = "a scene of its own, though another mask has the same product and extent";

    /// <summary>One of the service's <c>quality:warnings</c>.</summary>
    public static string Of(string code) => $"{code}: {QualityWarnings.Explain(code).TrimEnd('.')}";
}
