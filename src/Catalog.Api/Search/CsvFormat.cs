using Catalog.Domain;
using Catalog.Domain.Text;

namespace Catalog.Api.Search;

internal static class CsvFormat
{
    public const string Parameter = "f";

    /// <summary>Whether <c>f=csv</c> asks for CSV or, with no <c>f</c>, the Accept header likes it best.</summary>
    public static bool IsWanted(HttpRequest request) => request.Query[Parameter].ToString().ToLowerInvariant() switch
    {
        "csv" => true,
        "json" or "geojson" => false,
        "" => Favourite(request)?.Equals("text/csv", StringComparison.OrdinalIgnoreCase) == true,
        var other => throw new InputException(Parameter, $"{Parameter} must be json or csv, not {Quoting.Quote(other)}."),
    };

    private static string? Favourite(HttpRequest request) =>
        request.GetTypedHeaders().Accept.MaxBy(type => type.Quality ?? 1)?.MediaType.Value;
}
