using Catalog.Cli.Import.Sending;
using Catalog.Cli.Remote;
using Catalog.Domain.Items;
using Catalog.Domain.Quality;
using Catalog.Infrastructure;

namespace Catalog.Cli.Import;

/// <summary>One import from start to report.</summary>
/// <param name="stateFolder">Where journals and reports are kept between runs.</param>
internal sealed class Importer(
    ImportOptions options, ServiceClient service, string stateFolder, TextWriter output, TextWriter log)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(300);

    /// <returns>The exit code.</returns>
    public async Task<int> RunAsync(CancellationToken cancellation)
    {
        Identifiers.Check(options.Collection, "collection id");
        var source = options.Address?.AbsoluteUri ?? Path.TrimEndingDirectorySeparator(Path.GetFullPath(options.Source));
        var state = Path.Combine(stateFolder, Hashes.Of($"{service.Http.BaseAddress}|{options.Collection}|{source}")[..16]);
        var destination = options.DryRun ? null : new Destination(service, options.Collection);
        using var journal = destination is null
            ? Journal.None()
            : await Journal.OpenAsync($"{state}.journal", destination, options.Force, cancellation);
        using var report = new ImportReport(options.ReportPath ?? $"{state}.report.ndjson");
        var sender = new SceneSender(destination, options, report, cancellation);
        var run = new ImportRun(options, sender, journal, report, cancellation);
        try
        {
            var verb = options.DryRun ? "Checking" : "Importing";
            await ImportProgress.ShowAsync(verb, () => report.Sent, log, bar => run.RunAsync(bar.Report));
            if (report.Sent + report.Unchanged + report.Failures == 0 && options.Address is null)
            {
                report.Fail(options.Source, "It holds no scene.");
            }

            if (options.Wait && destination is not null)
            {
                await WaitAsync(destination, [.. run.Stored.Select(scene => scene.Id).Distinct()], report, cancellation);
            }
        }
        catch (Exception error) when (error is ServiceException or OperationCanceledException)
        {
            await log.WriteLineAsync("The import stopped early. Run the same command again to go on from here.");
            throw;
        }
        finally
        {
            report.Print(output, options.DryRun);
        }

        return report.Failures == 0 ? 0 : 1;
    }

    /// <summary>Workers take scenes in the order they came, so asking after the oldest keeps each poll small.</summary>
    private Task WaitAsync(Destination destination, List<string> ids, ImportReport report, CancellationToken cancellation)
    {
        long settled = 0;
        return ImportProgress.ShowAsync("Measuring", () => settled, log, async bar =>
        {
            foreach (var pending in ids.Chunk(Destination.IdsPerSearch).Select(batch => batch.ToList()))
            {
                while (pending.Count > 0)
                {
                    var states = await destination.StatesAsync(pending, cancellation);
                    settled += pending.RemoveAll(id => Settle(id, states.GetValueOrDefault(id), report));
                    bar.Report((double)settled / ids.Count);
                    await Task.Delay(pending.Count > 0 ? PollInterval : TimeSpan.Zero, cancellation);
                }
            }
        });
    }

    /// <returns>Whether the scene has reached its end.</returns>
    private static bool Settle(string id, SceneState? state, ImportReport report)
    {
        switch (state?.Status)
        {
            case SceneStatus.Pending:
                return false;
            case SceneStatus.Done or SceneStatus.None:
                report.AddSettled(measured: state.Status == SceneStatus.Done);
                return true;
            default:
                report.Fail($"Scene {id}", state?.Error ?? "It was deleted before it was measured.");
                return true;
        }
    }
}
