namespace Catalog.Domain.Search;

/// <summary>Which copy of the database may answer a search.</summary>
internal enum Freshness
{
    /// <summary>The primary alone, as for jobs and cursors.</summary>
    Primary,

    /// <summary>Also a standby that has every write so far.</summary>
    Current,

    /// <summary>Also a standby that is a few seconds behind.</summary>
    Recent,
}
