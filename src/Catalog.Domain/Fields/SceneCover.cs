namespace Catalog.Domain.Fields;

/// <summary>Few scenes that between them see every field clear. The choice is greedy, so fewer may sometimes do.</summary>
/// <param name="Scenes">Oldest first, each with the fields it was chosen for, as indexes.</param>
/// <param name="Unseen">The fields that no pass sees clear.</param>
internal sealed record SceneCover(IReadOnlyList<(SceneRef Scene, List<int> Fields)> Scenes, IReadOnlyList<int> Unseen)
{
    public static SceneCover Find(IReadOnlyList<IReadOnlyList<Look>> looksByField, Func<Shares, bool> isClear)
    {
        var chosen = new Dictionary<SceneRef, List<int>>();
        var offers = new Dictionary<SceneRef, List<int>>();
        var unseen = new List<int>();
        for (var field = 0; field < looksByField.Count; field++)
        {
            var alone = looksByField[field].SelectMany(look => look.ByScene).Where(seen => isClear(seen.Shares)).ToList();
            alone.ForEach(seen => Add(offers, seen.Scene, field));
            if (alone.Count > 0)
            {
                continue;
            }

            // A field across a scene's edge needs every scene of one look.
            var mosaic = looksByField[field].Where(look => isClear(look.Shares))
                .MinBy(look => look.Scenes.Count(scene => !chosen.ContainsKey(scene)));
            foreach (var scene in mosaic?.Scenes ?? [])
            {
                Add(chosen, scene, field);
            }

            if (mosaic is null)
            {
                unseen.Add(field);
            }
        }

        ChooseGreedily(offers, chosen);
        return new([.. chosen.OrderBy(pair => (pair.Key.Time, pair.Key.Key)).Select(pair => (pair.Key, pair.Value))], unseen);
    }

    /// <summary>
    /// Takes scenes already chosen, which are free, and then whichever adds most fields; of equals, the latest.
    /// </summary>
    private static void ChooseGreedily(Dictionary<SceneRef, List<int>> offers, Dictionary<SceneRef, List<int>> chosen)
    {
        (bool, int, DateTimeOffset, long) Worth(SceneRef scene) =>
            (chosen.ContainsKey(scene), offers[scene].Count, scene.Time, scene.Key);

        var seen = new HashSet<int>();
        var queue = new PriorityQueue<SceneRef, (bool, int, DateTimeOffset, long)>(
            offers.Keys.Select(scene => (scene, Worth(scene))),
            Comparer<(bool, int, DateTimeOffset, long)>.Create((a, b) => b.CompareTo(a)));
        while (queue.TryDequeue(out var scene, out _))
        {
            // An offer only shrinks, so one that is still whole at the head of the queue is the best.
            if (offers[scene].RemoveAll(seen.Contains) == 0)
            {
                offers[scene].ForEach(field => Add(chosen, scene, field));
                seen.UnionWith(offers[scene]);
            }
            else if (offers[scene].Count > 0)
            {
                queue.Enqueue(scene, Worth(scene));
            }
        }
    }

    private static void Add(Dictionary<SceneRef, List<int>> fieldsByScene, SceneRef scene, int field)
    {
        if (!fieldsByScene.TryGetValue(scene, out var fields))
        {
            fieldsByScene[scene] = fields = [];
        }

        fields.Add(field);
    }
}
