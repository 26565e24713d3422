using Catalog.Api.OpenApi;
using Catalog.Infrastructure.Search;
using Microsoft.OpenApi;
using static Catalog.Api.OpenApi.Schemas;

namespace Catalog.Api.Search;

internal static class AggregationSchemas
{
    public static void AddTo(Components components)
    {
        components.Add("Bucket", Bucket());
        components.Add("Aggregation", new()
        {
            Description = "Its name tells which of these it is.",
            OneOf = [.. Aggregation.All.Select(ResultOf)],
        });
        components.Add("AggregationCollection", CollectionOf(Ref("Aggregation")));
        components.Add("AggregationList", CollectionOf(ObjectOf(new()
        {
            ["name"] = Choice(Aggregation.Names),
            ["data_type"] = Choice(Aggregation.All.Select(aggregation => aggregation.DataType).Distinct()),
            ["description"] = Text(),
        })));
    }

    private static OpenApiSchema CollectionOf(IOpenApiSchema aggregation) => ObjectOf(new()
    {
        ["type"] = Choice("AggregationCollection"),
        ["aggregations"] = ListOf(aggregation),
        ["links"] = ListOf(Ref("Link")),
    });

    private static OpenApiSchema ResultOf(Aggregation aggregation)
    {
        var result = ObjectOf(new() { ["name"] = Choice(aggregation.Name), ["data_type"] = Choice(aggregation.DataType) });
        return result.Means(aggregation.Description).With(aggregation.DataType switch
        {
            "integer" => new() { ["value"] = Whole() },
            "datetime" => new() { ["value"] = Time("Null if no scene matches.").OrNull() },
            _ => new()
            {
                ["overflow"] = Whole("How many scenes are in no bucket."),
                ["buckets"] = ListOf(BucketOf(aggregation.Name)),
            },
        });
    }

    private static IOpenApiSchema BucketOf(string name) => name switch
    {
        "cloud_cover_frequency" => Bucket().With(new() { ["from"] = Percent(), ["to"] = Percent() }),
        "p_k_frequency" =>
            Bucket().With(new() { ["p_from"] = Percent(), ["p_to"] = Percent(), ["k_from"] = Percent(), ["k_to"] = Percent() }),
        "centroid_grid_frequency" => Bucket().With(new() { ["bbox"] = Ref("Bbox") }),
        _ => Ref("Bucket"),
    };

    private static OpenApiSchema Bucket() =>
        ObjectOf(new() { ["key"] = Text(), ["data_type"] = Text(), ["frequency"] = Whole() });
}
