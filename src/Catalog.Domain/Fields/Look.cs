namespace Catalog.Domain.Fields;

/// <summary>A scene, as field reports name it.</summary>
internal sealed record SceneRef(long Key, string Collection, string Id, DateTimeOffset Time, string? Platform)
{
    public DateOnly Date => DateOnly.FromDateTime(Time.UtcDateTime);
}

/// <summary>What one scene shows of one field.</summary>
internal readonly record struct Sighting(SceneRef Scene, Shares Shares);

/// <summary>One pass of a satellite over one field, however many overlapping scenes it was cut into.</summary>
/// <param name="Scenes">The scenes that the shares come from: one, unless the field lies across an edge.</param>
/// <param name="Sightings">Every scene of the pass that shows some of the field, the most useful first.</param>
internal sealed record Look(Shares Shares, IReadOnlyList<SceneRef> Scenes, IReadOnlyList<Sighting> Sightings)
{
    /// <summary>Longer than a satellite needs to cross a country, and far shorter than an orbit.</summary>
    private static readonly TimeSpan PassLength = TimeSpan.FromMinutes(15);

    public DateTimeOffset Time => Scenes[0].Time;

    public DateOnly Date => Scenes[0].Date;

    /// <summary>Groups scenes by platform (by collection where none is named) and time. Passes come oldest first.</summary>
    public static List<List<SceneRef>> Passes(IEnumerable<SceneRef> scenes)
    {
        var passes = new List<List<SceneRef>>();
        var latest = new Dictionary<(string?, string?), List<SceneRef>>();
        foreach (var scene in scenes.OrderBy(scene => scene.Time).ThenBy(scene => scene.Id, StringComparer.Ordinal))
        {
            var source = (scene.Platform?.ToUpperInvariant(), scene.Platform is null ? scene.Collection : null);
            if (!latest.TryGetValue(source, out var pass) || scene.Time - pass[0].Time > PassLength)
            {
                passes.Add(latest[source] = pass = []);
            }

            pass.Add(scene);
        }

        return passes;
    }

    /// <summary>The look that the scenes of one pass give of a field, or null if they have no data over it.</summary>
    public static Look? Of(FieldShape field, IEnumerable<SceneRef> pass, IReadOnlyDictionary<long, SceneMask> masks)
    {
        var sightings = pass.Select(scene => new Sighting(scene, masks[scene.Key].Over(field)))
            .Where(sighting => sighting.Shares.Covered > 0)
            .OrderByDescending(sighting => (sighting.Shares.Covered, sighting.Shares.Clear))
            .ToArray();
        if (sightings is [] or [_] or [{ Shares.Covered: 100 }, ..])
        {
            return sightings is [var best, ..] ? new Look(best.Shares, [best.Scene], sightings) : null;
        }

        var (shares, used) = SceneMask.Mosaic(field, Array.ConvertAll(sightings, sighting => masks[sighting.Scene.Key]));
        return new Look(shares, [.. sightings.Where((_, i) => i == 0 || used[i]).Select(sighting => sighting.Scene)], sightings);
    }
}
