using Catalog.Cli.Import.Sending;
using Catalog.Cli.Remote;
using Catalog.Domain.Items;
using Catalog.Domain.Quality;
using Catalog.Infrastructure;

namespace Catalog.Cli.Import;

/// <summary>One import from start to report.</summary>
/// <param name="stateFolder">Where journals and reports are kept between runs; null to keep none.</param>
internal sealed class Importer(
    ImportOptions options, ServiceClient service, string? stateFolder, TextWriter output, TextWriter log)
{
    /// <returns>The exit code.</returns>
    public async Task<int> RunAsync(CancellationToken cancellation)
    {
        Identifiers.Check(options.Collection, "collection id");
        var source = options.Address?.AbsoluteUri ?? Path.TrimEndingDirectorySeparator(Path.GetFullPath(options.Source));
        var name = Hashes.Of($"{service.Http.BaseAddress}|{options.Collection}|{source}")[..16];
        string? StateFile(string kind) => stateFolder is null ? null : Path.Combine(stateFolder, $"{name}.{kind}");

        var collection = options.DryRun ? null : new CollectionClient(service, options.Collection);
        using var journal = collection is null
            ? Journal.None()
            : await Journal.OpenAsync(StateFile("journal"), collection, options.Force, cancellation);
        using var report = new ImportReport(options.ReportPath ?? StateFile("report.ndjson"));
        var sender = new SceneSender(collection, options, report, cancellation);
        var run = new ImportRun(options, sender, journal, report, cancellation);
        try
        {
            var verb = options.DryRun ? "Checking" : "Importing";
            await ProgressDisplay.ShowAsync(verb, () => report.Sent, log, service.Time, bar => run.RunAsync(bar.Report));
            if (report.Sent + report.Unchanged + report.Failures == 0 && options.Address is null)
            {
                report.Fail(options.Source, "It holds no scene.");
            }

            if (options.Wait && collection is not null)
            {
                await WaitAsync(collection, [.. run.Stored.Select(scene => scene.Id).Distinct()], report, cancellation);
            }
            else if (collection is not null && run.Stored.Any(scene => scene.HasFiles))
            {
                await log.WriteLineAsync("Measuring goes on. Run the same command with --wait to see its failures and warnings.");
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
    private Task WaitAsync(CollectionClient collection, List<string> ids, ImportReport report, CancellationToken cancellation)
    {
        long settled = 0;
        return ProgressDisplay.ShowAsync("Measuring", () => settled, log, service.Time, async bar =>
        {
            foreach (var pending in ids.Chunk(CollectionClient.IdsPerSearch).Select(batch => batch.ToList()))
            {
                await service.WaitUntilAsync(() => HaveSettledAsync(pending, bar), cancellation);
            }
        });

        async Task<bool> HaveSettledAsync(List<string> pending, ProgressDisplay bar)
        {
            var states = await collection.StatesAsync(pending, cancellation);
            settled += pending.RemoveAll(id => Settle(id, states.GetValueOrDefault(id), report));
            bar.Report((double)settled / ids.Count);
            return pending.Count == 0;
        }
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
                foreach (var code in state.Warnings)
                {
                    report.Warn($"Scene {id}", Warnings.Of(code));
                }

                if (!state.HasPlace)
                {
                    report.Warn($"Scene {id}", Warnings.NoPlace);
                }

                return true;
            default:
                report.Fail($"Scene {id}", state?.Error ?? "It was deleted before it was measured.");
                return true;
        }
    }
}
