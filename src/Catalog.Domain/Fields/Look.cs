namespace Catalog.Domain.Fields;

/// <summary>A scene, as field reports name it.</summary>
internal sealed record SceneRef(long Key, string Collection, string Id, DateTimeOffset Time, string? Platform)
{
    public DateOnly Date => DateOnly.FromDateTime(Time.UtcDateTime);
}

/// <summary>What one scene shows of one field.</summary>
internal readonly record struct SceneShares(SceneRef Scene, Shares Shares);

/// <summary>One pass of a satellite over one field, however many overlapping scenes it was cut into.</summary>
/// <param name="Scenes">The scenes that the shares come from: one, unless the field lies across an edge.</param>
/// <param name="ByScene">Every scene of the pass that shows some of the field, the most useful first.</param>
internal sealed record Look(Shares Shares, IReadOnlyList<SceneRef> Scenes, IReadOnlyList<SceneShares> ByScene)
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
                pass = [];
                latest[source] = pass;
                passes.Add(pass);
            }

            pass.Add(scene);
        }

        return passes;
    }

    /// <summary>The look that the scenes of one pass give of a field, or null if they have no data over it.</summary>
    public static Look? Of(FieldShape field, IEnumerable<SceneRef> pass, IReadOnlyDictionary<long, SceneMask> masks)
    {
        var byScene = pass.Select(scene => new SceneShares(scene, masks[scene.Key].Over(field)))
            .Where(seen => seen.Shares.Covered > 0)
            .OrderByDescending(seen => (seen.Shares.Covered, seen.Shares.Clear))
            .ToArray();
        if (byScene.Length == 0)
        {
            return null;
        }

        var best = byScene[0];
        if (byScene.Length == 1 || best.Shares.Covered == 100)
        {
            return new Look(best.Shares, [best.Scene], byScene);
        }

        var (shares, used) = SceneMask.Mosaic(field, Array.ConvertAll(byScene, seen => masks[seen.Scene.Key]));
        return new Look(shares, [.. byScene.Where((_, i) => i == 0 || used[i]).Select(seen => seen.Scene)], byScene);
    }
}
