using System.Text.Json.Nodes;
using Catalog.Api.Http;
using Catalog.Infrastructure.Reprocessing;

namespace Catalog.Api.Reprocessing;

/// <summary>A run as clients see it. Every count is of scenes.</summary>
internal sealed class RunView(ReprocessRun run, Links links)
{
    public long Id => run.Id;

    public RunState State => run.State;

    public RunScope Scope => run.Scope;

    public JsonNode Search => JsonNode.Parse(run.Search)!;

    public DateTime CreatedAt => run.CreatedAt;

    public DateTime? FinishedAt => run.FinishedAt;

    public string? Error => run.Error;

    /// <summary>Null until all the scenes have been selected.</summary>
    public long? Total => run.SelectedUpTo is null ? run.Total : null;

    public long Processed => run.Processed;

    public long Changed => run.Changed;

    public long SuitabilityChanged => run.SuitabilityChanges.Sum(change => change.Scenes);

    public IReadOnlyList<SuitabilityChange> SuitabilityChanges => run.SuitabilityChanges;

    public long Failed => run.Failed;

    public long NewlyFailed => run.NewlyFailed;

    public long Recovered => run.Recovered;

    public long Deleted => run.Deleted;

    public JsonObject[] Links => [Http.Links.Link("self", Url)];

    internal string Url => links.To("reprocess", $"{run.Id}");
}
