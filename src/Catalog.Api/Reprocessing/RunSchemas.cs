using Catalog.Api.OpenApi;
using Catalog.Domain.Clouds;
using Catalog.Infrastructure.Reprocessing;
using static Catalog.Api.OpenApi.Schemas;

namespace Catalog.Api.Reprocessing;

internal static class RunSchemas
{
    public static void AddTo(Components components)
    {
        components.Add("RunRequest", ObjectOf(new() { ["scope?"] = Ref(nameof(RunScope)), ["search?"] = Ref("SearchBody") }));
        components.Record<RunView>().With(new() { ["search"] = AnyObject("The search as it was sent.") });
        var suitability = Choice(Suitability.All).Means("Null for a scene that has no measures.").OrNull();
        components.Record<SuitabilityChange>().With(new() { ["from"] = suitability, ["to"] = suitability });
    }
}
