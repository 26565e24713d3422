using System.Text.Json;
using Catalog.Domain.Quality;
using Catalog.Domain.Rasters;

namespace Catalog.Cli.Import.Sending;

/// <param name="Id">The one that the service gave it.</param>
/// <param name="Extent">Its mask's, where that is known.</param>
internal sealed record SentScene(string Id, bool HasFiles, RasterExtent? Extent = null);

/// <summary>One piece of a source that has been sent.</summary>
/// <param name="Key">A fingerprint of the piece's files, so that a changed file is sent again.</param>
/// <param name="Cursor">For a long list, where to go on from; null once it has been read to its end.</param>
internal sealed record JournalEntry(string Key, IReadOnlyList<SentScene> Scenes, string? Cursor = null, int Version = 1);

/// <summary>
/// What earlier runs of one import have sent, a line for each piece. It is only a hint: an entry counts when the service
/// still has its scenes and none has failed, and losing the file only means sending again.
/// </summary>
internal sealed class Journal : IDisposable
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, JournalEntry> _earlier;
    private readonly TextWriter _file;

    private Journal(Dictionary<string, JournalEntry> earlier, TextWriter file) => (_earlier, _file) = (earlier, file);

    /// <summary>For a dry run, which neither remembers nor asks the service.</summary>
    public static Journal None() => new([], TextWriter.Null);

    public static async Task<Journal> OpenAsync(
        string? path, CollectionClient collection, bool forget, CancellationToken cancellation)
    {
        var remembers = await collection.ExistsAsync(cancellation) && !forget && File.Exists(path);
        if (path is null)
        {
            return None();
        }

        var latest = new Dictionary<string, JournalEntry>();
        foreach (var entry in remembers ? File.ReadLines(path).Select(Parse).OfType<JournalEntry>() : [])
        {
            latest[entry.Key] = entry;
        }

        var ids = latest.Values.SelectMany(entry => entry.Scenes).Select(scene => scene.Id).Distinct();
        var states = await collection.StatesAsync(ids, cancellation);
        var standing = latest.Values
            .Where(entry => entry.Scenes.All(scene => Stands(scene, states.GetValueOrDefault(scene.Id)?.Status)))
            .ToDictionary(entry => entry.Key);
        await File.WriteAllLinesAsync(path, standing.Values.Select(entry => JsonSerializer.Serialize(entry)), cancellation);
        return new Journal(standing, new StreamWriter(path, append: true) { AutoFlush = true });
    }

    public JournalEntry? Find(string key) => _earlier.GetValueOrDefault(key);

    public void Record(JournalEntry entry)
    {
        lock (_gate)
        {
            _file.WriteLine(JsonSerializer.Serialize(entry));
        }
    }

    public void Dispose() => _file.Dispose();

    private static bool Stands(SentScene scene, string? status) =>
        status is SceneStatus.Done or SceneStatus.Pending || (status is SceneStatus.None && !scene.HasFiles);

    /// <summary>Null for the half line that a killed run leaves, or one from a later version.</summary>
    private static JournalEntry? Parse(string line)
    {
        try
        {
            return JsonSerializer.Deserialize<JournalEntry>(line) is { Version: 1, Key: not null, Scenes: not null } entry
                ? entry
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
