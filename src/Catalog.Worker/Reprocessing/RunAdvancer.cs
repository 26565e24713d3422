using Catalog.Infrastructure.Collections;
using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Jobs;
using Catalog.Infrastructure.Reprocessing;
using Catalog.Worker.Measuring;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Worker.Reprocessing;

/// <summary>Selecting is a worker's job, since only workers know which version of each method is current.</summary>
internal sealed class RunAdvancer(CatalogDb db, IEnumerable<IStepMethod> methods, RunPlanner planner, RunBatches batches)
    : IJobHandler<AdvanceRun>
{
    public async Task RunAsync(AdvanceRun job, CancellationToken cancellation)
    {
        if (await db.Set<ReprocessRun>().AnyAsync(run => run.Id == job.RunId && run.SelectedUpTo != null, cancellation))
        {
            await planner.SelectAsync(job.RunId, await CurrentStampsAsync(cancellation), cancellation);
        }

        await batches.AdvanceAsync(job.RunId, cancellation);
    }

    private async Task<List<CurrentStamp>> CurrentStampsAsync(CancellationToken cancellation)
    {
        List<CurrentStamp> stamps = [];
        foreach (var id in await db.Collections.Select(collection => collection.Id).ToListAsync(cancellation))
        {
            foreach (var method in methods)
            {
                stamps.Add(new(id, method.Step.Name, method.Version, await method.SettingsHashAsync(id, cancellation)));
            }
        }

        return stamps;
    }
}
