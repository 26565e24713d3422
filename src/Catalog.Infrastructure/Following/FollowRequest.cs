using Catalog.Domain;
using Catalog.Domain.Geo;
using Catalog.Domain.Items;
using Catalog.Domain.Search;

namespace Catalog.Infrastructure.Following;

/// <param name="Source">A saved source, or the name of a preset, which is then saved.</param>
/// <param name="Since">A date, or a time with its zone, as is <paramref name="Until"/>.</param>
/// <param name="Collection">Where the scenes go. By default it is named like the source's.</param>
internal sealed record FollowRequest(
    string? Source = null,
    string? SourceCollection = null,
    string? FieldSet = null,
    double[]? Bbox = null,
    string? Since = null,
    string? Until = null,
    string? Collection = null,
    int EveryMinutes = 360)
{
    private const int MaxMinutes = 3660 * 24 * 60;

    /// <summary>Checks all that needs no database.</summary>
    public (DateTime Since, DateTime? Until) Check()
    {
        Identifiers.Check(Source, "source");
        Identifiers.Check(SourceCollection, "source_collection");
        if ((FieldSet is null) == (Bbox is null))
        {
            throw new InputException("field_set", "Say where to look: give either field_set or bbox.");
        }

        var parts = Bbox is null ? [] : Footprints.Parts(Footprints.FromBbox(Bbox)).ToList();
        if (parts.Count > 1 && parts.Sum(part => part.EnvelopeInternal.Width) > 180)
        {
            throw new InputException(
                "bbox", "bbox has its west east of its east, and would go most of the way round the Earth. Swap the two.");
        }

        if (EveryMinutes is < 1 or > MaxMinutes)
        {
            throw new InputException("every_minutes", "every_minutes must be at least 1, and at most ten years.");
        }

        var since = Since is null
            ? throw new InputException("since", "since is missing. Give the first day of the season, such as 2025-03-01.")
            : TimeRange.ParseMoment(Since.Trim(), "since").From!.Value;
        var until = Until is null ? null : TimeRange.ParseMoment(Until.Trim(), "until").To;
        return until < since ? throw new InputException("until", "until is before since.") : (since, until);
    }
}
