namespace Catalog.Api.Search;

/// <summary>What Swagger UI offers to send. Each works as it stands on any catalog.</summary>
internal static class SearchExamples
{
    /// <summary>The boxes that are filled in beforehand. They are all sent together, so they are few.</summary>
    public static Dictionary<string, string> InQuery { get; } = new()
    {
        ["p_max"] = "15",
        ["k_max"] = "45",
        ["aggregations"] = """["total_count", "suitability_frequency"]""",
    };

    public static Dictionary<string, string> Scenes { get; } = new()
    {
        ["Little cloud, and not strewn"] = """{"p_max": 15, "k_max": 45, "count": true}""",
        ["Clearest first, without assets"] = """
            {
              "datetime": "2015-01-01/..",
              "sortby": [{"field": "quality:cloud_percent", "direction": "asc"}],
              "fields": {"exclude": ["assets", "links"]},
              "limit": 5
            }
            """,
        ["CQL2 text"] = """{"filter-lang": "cql2-text", "filter": "quality:suitability IN ('preferred', 'partial')"}""",
        ["CQL2 JSON"] = """
            {
              "filter-lang": "cql2-json",
              "filter": {"op": "between", "args": [{"property": "quality:cloud_concentration"}, 45, 100]}
            }
            """,
    };

    public static Dictionary<string, string> Aggregate { get; } = new()
    {
        ["P × K histogram"] = """{"aggregations": ["total_count", "p_k_frequency"], "p_k_frequency_interval": 10}""",
        ["Usable scenes by month"] = """{"aggregations": ["datetime_frequency"], "usable": true}""",
    };
}
