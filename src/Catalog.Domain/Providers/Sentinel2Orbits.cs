namespace Catalog.Domain.Providers;

/// <summary>Dates a Sentinel-2 tile by its absolute orbit. Each satellite flies exactly 143 orbits in ten days.</summary>
internal static class Sentinel2Orbits
{
    private const string LatitudeBands = "CDEFGHJKLMNPQRSTUVWX";

    private static readonly TimeSpan Period = TimeSpan.FromDays(10) / 143;

    /// <summary>One southward equator crossing of each satellite, worked out from products' sensing times.</summary>
    private static readonly Dictionary<char, (int Orbit, DateTimeOffset Time)> Crossings = new()
    {
        ['A'] = (38058, new(2022, 10, 5, 12, 11, 0, TimeSpan.Zero)),
        ['B'] = (32603, new(2023, 6, 4, 0, 16, 0, TimeSpan.Zero)),
        ['C'] = (8996, new(2026, 5, 27, 2, 7, 0, TimeSpan.Zero)),
    };

    /// <summary>When the satellite passed over a latitude band, to some minutes; else the time of processing.</summary>
    public static DateTimeOffset Overpass(char unit, int orbit, char band, DateTimeOffset processed)
    {
        if (!Crossings.TryGetValue(unit, out var crossing))
        {
            return processed;
        }

        var latitude = -76 + (8 * LatitudeBands.IndexOf(band, StringComparison.Ordinal));
        var sinceCrossing = Period * (orbit - crossing.Orbit - (latitude / 360.0));
        var overpass = crossing.Time.AddMinutes(Math.Round(sinceCrossing.TotalMinutes));
        return overpass < processed ? overpass : processed;
    }
}
