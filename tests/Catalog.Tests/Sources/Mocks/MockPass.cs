using System.Globalization;
using static Catalog.Domain.Masks.PixelClass;
using PixelClass = Catalog.Domain.Masks.PixelClass;

namespace Catalog.Tests.Sources.Mocks;

/// <summary>A satellite's look at a farm, and what lay over each field.</summary>
internal sealed record MockPass(DateTime Time, PixelClass West = Clear, PixelClass East = Clear)
{
    /// <summary>The day before which the seasons have one pass, which a follow from this day must leave alone.</summary>
    public const string Since = "2025-03-01";

    /// <summary>How many passes of a season are on or after <see cref="Since"/>.</summary>
    public const int InSeason = 7;

    public MockPass(string day, PixelClass west = Clear, PixelClass east = Clear)
        : this(DateTime.Parse(day, CultureInfo.InvariantCulture).AddHours(10), west, east)
    {
    }

    /// <summary>West is clear on March 6, April 7, May 25 and June 10; East on March 6, April 23 and June 10.</summary>
    public static IReadOnlyList<MockPass> Season { get; } =
    [
        new("2025-02-18"),
        new("2025-03-06"),
        new("2025-03-22", Cloud, Cloud),
        new("2025-04-07", Clear, Cloud),
        new("2025-04-23", Shadow, Clear),
        new("2025-05-09", Cloud, Shadow),
        new("2025-05-25", Clear, Fill),
        new("2025-06-10"),
    ];

    /// <summary>The same skies eight days later, for a second satellite.</summary>
    public static IReadOnlyList<MockPass> LaterSeason { get; } =
        [.. Season.Select(pass => pass with { Time = pass.Time.AddDays(8) })];

    /// <summary>The provider's own farm if null.</summary>
    public MockFarm? Over { get; init; }

    /// <summary>How often it has been processed again. That changes its files' names, and at some providers its id.</summary>
    public int Version { get; init; }
}
