using System.Globalization;
using Catalog.Api.Access;
using Catalog.Domain;
using Catalog.Domain.Search;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fields;

namespace Catalog.Api.Search;

/// <summary>A query string whose every parameter the route knows: a filter is applied or refused, never ignored.</summary>
internal sealed class CheckedQuery
{
    private readonly List<KeyValuePair<string, string>> _pairs;
    private readonly Caller _caller;

    public CheckedQuery(HttpRequest request, SearchParameter[] known)
    {
        _caller = Caller.Of(request.HttpContext);
        _pairs = [.. request.Query.SelectMany(pair => pair.Value, (pair, value) => KeyValuePair.Create(pair.Key, value ?? ""))];
        foreach (var (name, values) in request.Query)
        {
            var parameter = Array.Find(known, candidate => candidate.Name == name) ?? throw new InputException(
                name,
                $"Unknown parameter {Quoting.Quote(name)}. Known are {string.Join(", ", known.Select(each => each.Name))}.");
            if (values.Count > 1 && parameter.Form != ParameterForm.TextList)
            {
                throw new InputException(name, $"{name} is given more than once.");
            }

            if (values.ToString().Contains('\0'))
            {
                throw new InputException(name, $"{name} holds a null character.");
            }
        }
    }

    /// <summary>Null when the parameter is missing or, as a form sends it, empty.</summary>
    public string? Text(string name) => All(name).FirstOrDefault();

    public int? Whole(string name, int min) => Text(name) is { } text ? ParseWhole(text, name, min) : null;

    public double? Percent(string name) => Text(name) switch
    {
        null => null,
        var text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var percent)
            && percent is >= 0 and <= 100 => percent,
        var text => throw new InputException(name, $"{name} is a percent from 0 to 100, not {Quoting.Quote(text)}."),
    };

    public bool Flag(string name) => StatedFlag(name) ?? false;

    public bool? StatedFlag(string name) => Text(name) switch
    {
        null => null,
        var text when bool.TryParse(text, out var flag) => flag,
        var text => throw new InputException(name, $"{name} is true or false, not {Quoting.Quote(text)}."),
    };

    public FieldChoice Choice(string set) =>
        new(
            set, [.. All("field").SelectMany(list => list.Split(',')).Select(id => ParseWhole(id, "field", min: 1))],
            [.. All("field_name")], _caller.HasKey);

    /// <summary>The search that some of the parameters make.</summary>
    public SceneSearch Search(params string[] names) => SceneSearch.FromQuery(_pairs.Where(pair => names.Contains(pair.Key)));

    /// <summary>This query string with one parameter set anew.</summary>
    public QueryString With(string name, string value) =>
        QueryString.Create(_pairs.Where(pair => pair.Key != name).Append(new(name, value))!);

    private static int ParseWhole(string text, string name, int min) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= min
            ? number
            : throw new InputException(name, $"{name} takes a whole number from {min} up, not {Quoting.Quote(text)}.");

    private IEnumerable<string> All(string name) =>
        _pairs.Where(pair => pair.Key == name && !string.IsNullOrWhiteSpace(pair.Value)).Select(pair => pair.Value);
}
