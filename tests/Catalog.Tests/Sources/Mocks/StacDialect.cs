namespace Catalog.Tests.Sources.Mocks;

/// <summary>How one kind of STAC server pages and what it refuses, as read from its source code.</summary>
/// <param name="Cursor">The next link's parameter. <c>_o</c> counts Items, <c>page</c> pages, others name an Item.</param>
internal sealed record StacDialect(string Cursor)
{
    /// <summary>Earth Search and USGS.</summary>
    public static StacDialect StacServer { get; } = new("next") { LinksPastTheEnd = true };

    /// <summary>The Planetary Computer and, as far as is known, Copernicus.</summary>
    public static StacDialect Pgstac { get; } = new("token") { MaxLimit = 1000 };

    public static StacDialect Cmr { get; } = new("cursor")
    {
        MaxLimit = 5000,
        LinksPastTheEnd = true,
        AfterPost = NextAfterPost.Get,
        Across180 = Across180.Refused,
        Error = message => new { errors = new[] { message } },
    };

    /// <summary>Digital Earth Australia and Africa.</summary>
    public static StacDialect Explorer { get; } = new("_o")
    {
        MaxLimit = 1000,
        OldestFirst = true,
        AfterPost = NextAfterPost.Merge,
        Across180 = Across180.TurnedInsideOut,
    };

    public static StacDialect BrazilDataCube { get; } = new("page")
    {
        AfterPost = NextAfterPost.Merge,
        Across180 = Across180.TurnedInsideOut,
    };

    public int MaxLimit { get; init; } = int.MaxValue;

    public bool OldestFirst { get; init; }

    /// <summary>Whether every page with Items has a next link, so that a search ends with an empty page.</summary>
    public bool LinksPastTheEnd { get; init; }

    public NextAfterPost AfterPost { get; init; }

    public Across180 Across180 { get; init; }

    public Func<string, object> Error { get; init; } = message => new { code = "Error", description = message };
}

internal enum NextAfterPost
{
    WholeBody,
    Merge,
    Get,
}

/// <summary>What becomes of a bbox whose west is greater than its east.</summary>
internal enum Across180
{
    Understood,
    Refused,
    TurnedInsideOut,
}
