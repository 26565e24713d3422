using Hangfire;
using Hangfire.States;

namespace Catalog.Infrastructure.Jobs;

/// <summary>
/// A worker's side of a job. The API knows only the message, a record in this assembly. Queued jobs outlive an upgrade,
/// so a message's type name and members must stay as they are.
/// </summary>
internal interface IJobHandler<in TJob>
{
    /// <summary>May run more than once. An exception has Hangfire try again, for about an hour in all.</summary>
    [JobDisplayName("{0}")]
    [AutomaticRetry(Attempts = 16, DelaysInSeconds = [2, 3, 5, 10, 15, 30, 30, 60, 60, 120, 300, 600])]
    Task RunAsync(TJob job, CancellationToken cancellation);
}

/// <summary>Hangfire drains a server's queues in alphabetical order, which puts new uploads ahead of a backlog.</summary>
internal static class Queues
{
    public const string Cloud = "cloud";
    public const string CloudBacklog = "cloud_backlog";
    public const string Image = "image";
    public const string ImageBacklog = "image_backlog";

    /// <summary>Work that mostly waits: planning, sweeping, harvesting.</summary>
    public const string Default = "default";
    public const string Fetch = "fetch";

    public static IReadOnlyList<string> All { get; } = [Cloud, CloudBacklog, Image, ImageBacklog, Default, Fetch];
}

/// <summary>The queues of one kind of work: one for what has just come in, and one for reprocessing.</summary>
internal sealed record Lane(string Queue, string Backlog)
{
    public static Lane Cloud { get; } = new(Queues.Cloud, Queues.CloudBacklog);

    public static Lane Image { get; } = new(Queues.Image, Queues.ImageBacklog);

    public static Lane Fetch { get; } = new(Queues.Fetch, Queues.Fetch);

    /// <summary>The quickest work first.</summary>
    public static Lane[] All { get; } = [Cloud, Image, Fetch];
}

internal sealed class JobQueue(IBackgroundJobClient client)
{
    /// <summary>Inside <c>CatalogDb.InTransactionAsync</c>, the job exists only if the transaction commits.</summary>
    public string Enqueue<TJob>(TJob job, string queue) =>
        client.Create<IJobHandler<TJob>>(
            queue, handler => handler.RunAsync(job, CancellationToken.None), new EnqueuedState(queue));
}
