namespace Catalog.Domain.Fields;

/// <summary>What one scene shows of one field.</summary>
internal readonly record struct SceneShares(SceneRef Scene, Shares Shares);

/// <summary>One pass of a satellite over one field, however many overlapping scenes it was cut into.</summary>
/// <param name="Scenes">The scenes that the shares come from: one, unless the field lies across an edge.</param>
/// <param name="ByScene">The scenes of the pass that could stand alone for some of the field, the most useful first.</param>
internal sealed record Look(Shares Shares, IReadOnlyList<SceneRef> Scenes, IReadOnlyList<SceneShares> ByScene)
{
    /// <summary>Longer than a satellite needs to cross a country, and far shorter than an orbit.</summary>
    private static readonly TimeSpan PassLength = TimeSpan.FromMinutes(15);

    public DateTimeOffset Time => Scenes[0].Time;

    public DateOnly Date => Scenes[0].Date;

    /// <summary>Earlier processings that show the field, and were passed over for later ones.</summary>
    public IReadOnlyList<SceneRef> Superseded { get; init; } = [];

    public IEnumerable<string> Warnings => Scenes.SelectMany(scene => scene.Warnings).Distinct();

    /// <summary>
    /// Groups scenes by platform (by collection where none is named) and time. Passes come oldest first. An earlier processing
    /// goes with its later one, though the two may state their time or platform differently.
    /// </summary>
    public static List<List<SceneRef>> Passes(IReadOnlyCollection<SceneRef> scenes)
    {
        var successors = SuccessorsAmong(scenes);
        var passes = new List<List<SceneRef>>();
        var open = new Dictionary<(string?, string?), (DateTimeOffset Start, List<SceneRef> Scenes)>();
        var products = scenes.GroupBy(scene => successors.GetValueOrDefault(scene, scene))
            .OrderBy(product => product.Key.Time)
            .ThenBy(product => product.Key.Id, StringComparer.Ordinal);
        foreach (var product in products)
        {
            var scene = product.Key;
            var source = (scene.Platform?.ToUpperInvariant(), scene.Platform is null ? scene.Collection : null);
            if (!open.TryGetValue(source, out var pass) || scene.Time - pass.Start > PassLength)
            {
                pass = (scene.Time, []);
                open[source] = pass;
                passes.Add(pass.Scenes);
            }

            pass.Scenes.AddRange(product);
        }

        return passes;
    }

    /// <summary>The look that the scenes of one pass give of a field, or null if they have no data over it.</summary>
    public static Look? Of(FieldShape field, IEnumerable<SceneRef> pass, IReadOnlyDictionary<long, SceneMask> masks)
    {
        var showing = pass.Select(scene => new SceneShares(scene, masks[scene.Key].Over(field)))
            .Where(seen => seen.Shares.Covered > 0)
            .ToArray();
        if (showing.Length <= 1)
        {
            return showing is [var only] ? new Look(only.Shares, [only.Scene], showing) : null;
        }

        // An earlier processing comes last, and so gives only the pixels that nothing else has.
        var laterOnes = showing.ToDictionary(
            seen => seen.Scene, seen => showing.Count(other => other.Scene.Supersedes(seen.Scene)));
        var ranked = showing.OrderBy(seen => laterOnes[seen.Scene])
            .ThenByDescending(seen => (seen.Shares.Covered, seen.Shares.Clear))
            .ToArray();
        var shares = ranked[0].Shares;
        SceneRef[] scenes = [ranked[0].Scene];
        if (shares.Covered < 100)
        {
            (shares, var used) = SceneMask.Mosaic(field, Array.ConvertAll(ranked, seen => masks[seen.Scene.Key]));
            scenes = [.. ranked.Where((_, i) => i == 0 || used[i]).Select(seen => seen.Scene)];
        }

        return new Look(shares, scenes, Array.FindAll(ranked, seen => laterOnes[seen.Scene] == 0))
        {
            Superseded = [.. ranked.Select(seen => seen.Scene).Where(scene => laterOnes[scene] > 0).Except(scenes)],
        };
    }

    /// <summary>The latest processing of each scene's product, which may be the scene itself.</summary>
    private static Dictionary<SceneRef, SceneRef> SuccessorsAmong(IReadOnlyCollection<SceneRef> scenes)
    {
        static int DayOf(SceneRef scene) => DateOnly.FromDateTime(scene.Time.UtcDateTime).DayNumber;

        var processed = scenes.Where(scene => scene.Processing is not null).ToList();
        var byDay = processed.ToLookup(scene => (scene.Processing!.Product, DayOf(scene)));
        var successors = new Dictionary<SceneRef, SceneRef>();
        foreach (var scene in processed)
        {
            // A strip may run past midnight.
            var near = Enumerable.Range(DayOf(scene) - 1, 3).SelectMany(day => byDay[(scene.Processing!.Product, day)]);
            successors[scene] = near.Aggregate(scene, (latest, other) => other.Supersedes(latest) ? other : latest);
        }

        return successors;
    }
}
