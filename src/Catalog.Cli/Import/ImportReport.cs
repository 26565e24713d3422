using System.Text.Json;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Cli.Import;

/// <summary>
/// What became of everything in a source. A skipped file was not needed; a failure is something that should have become a scene
/// and did not. Every note goes to the file, if there is one, and the first of each kind are printed.
/// </summary>
internal sealed class ImportReport(string? path) : IDisposable
{
    private const int MaxPrinted = 200;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, (long Count, List<string> First)> _skipped = [];
    private readonly Dictionary<string, (long Count, List<string> First)> _warnings = [];
    private readonly List<string> _failures = [];
    private readonly List<string> _planned = [];
    private readonly Dictionary<string, string> _aliases = [];
    private readonly StreamWriter _file = Open(path);

    private long _sent;
    private long _unchanged;
    private long _measured;
    private long _unmeasured;

    public long Sent => Interlocked.Read(ref _sent);

    public long Unchanged => Interlocked.Read(ref _unchanged);

    public long Failures { get; private set; }

    public void AddSent() => Interlocked.Increment(ref _sent);

    public void AddSettled(bool measured) => Interlocked.Increment(ref measured ? ref _measured : ref _unmeasured);

    /// <summary>Notes what a dry run would send.</summary>
    public void Plan(SceneUpload scene)
    {
        var files = scene.Paths.Select(Path.GetFileName).DefaultIfEmpty("no files");
        lock (_gate)
        {
            Keep(_planned, Note("planned", scene.Source, $"{scene.Id}: {string.Join(", ", files)}").Reason);
        }
    }

    public void AddUnchanged(long count) => Interlocked.Add(ref _unchanged, count);

    /// <summary>Reports files under a temporary folder by the archive they came from. Null ends that.</summary>
    public void Alias(string folder, string? archive)
    {
        lock (_gate)
        {
            if (archive is null)
            {
                _aliases.Remove(folder);
            }
            else
            {
                _aliases[folder] = Shown(archive);
            }
        }
    }

    /// <summary>A path, or a message with paths in it, as the user knows them.</summary>
    public string Shown(string text)
    {
        lock (_gate)
        {
            return _aliases.Aggregate(text, (shown, alias) => shown.Replace(alias.Key, alias.Value, StringComparison.Ordinal));
        }
    }

    /// <param name="reason">The same words for every file of its kind, since they are listed under it.</param>
    public void Skip(string source, string reason) => Add(_skipped, "skipped", source, reason);

    /// <summary>Notes a reason to doubt a scene that was imported all the same.</summary>
    /// <inheritdoc cref="Skip"/>
    public void Warn(string source, string reason) => Add(_warnings, "warning", source, reason);

    public void Fail(string source, Exception error) => Fail(source, IoFaults.Explain(error));

    public void Fail(string source, string cause)
    {
        lock (_gate)
        {
            Failures++;
            var note = Note("failed", source, cause);
            var namesSource = note.Reason.StartsWith(note.Source, StringComparison.Ordinal);
            Keep(_failures, namesSource ? note.Reason : $"{note.Source}: {note.Reason}");
        }
    }

    public void Print(TextWriter output, bool dryRun)
    {
        _file.Flush();
        foreach (var (reason, (count, first)) in _skipped)
        {
            PrintList(output, $"Skipped, {reason}", count, first);
        }

        PrintList(output, "To import", dryRun ? Sent : 0, _planned);
        foreach (var (reason, (count, first)) in _warnings)
        {
            PrintList(output, $"Warning, {Quoting.Printable(reason)}", count, first);
        }

        PrintList(output, "Failed", Failures, _failures);
        if (_measured + _unmeasured > 0)
        {
            output.WriteLine($"{_measured:N0} measured, {_unmeasured:N0} with no mask that the service holds or may fetch.");
        }

        var skipped = _skipped.Values.Sum(kind => kind.Count);
        output.WriteLine(
            $"{Sent:N0} {(Sent == 1 ? "scene" : "scenes")} {(dryRun ? "to import" : "imported")}, {Unchanged:N0} already there, "
            + $"{skipped:N0} {(skipped == 1 ? "file" : "files")} skipped, {Failures:N0} failed.");
    }

    public void Dispose() => _file.Dispose();

    private static StreamWriter Open(string? path)
    {
        try
        {
            return path is null ? StreamWriter.Null : new StreamWriter(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw IoFaults.Unwritable("--report", $"The report {path}", error);
        }
    }

    private static void Keep(List<string> first, string line)
    {
        if (first.Count < MaxPrinted)
        {
            first.Add(line);
        }
    }

    private void Add(Dictionary<string, (long Count, List<string> First)> byReason, string outcome, string source, string reason)
    {
        lock (_gate)
        {
            var (count, first) = byReason.GetValueOrDefault(reason, (0, []));
            byReason[reason] = (count + 1, first);
            Keep(first, Note(outcome, source, reason).Source);
        }
    }

    private (string Source, string Reason) Note(string outcome, string source, string reason)
    {
        (source, reason) = (Quoting.Printable(Shown(source)), Quoting.Printable(Shown(reason)));
        _file.WriteLine(JsonSerializer.Serialize(new { outcome, source, reason }));
        return (source, reason);
    }

    private void PrintList(TextWriter output, string heading, long count, List<string> first)
    {
        if (count == 0)
        {
            return;
        }

        output.WriteLine($"{heading} ({count:N0}):");
        first.ForEach(line => output.WriteLine($"  {line}"));
        if (count > first.Count)
        {
            output.WriteLine($"  and {count - first.Count:N0} more, listed in {path ?? "the file that --report names"}");
        }
    }
}
