using System.Diagnostics;
using Catalog.Domain.Search;
using Catalog.Domain.Search.Cql2;

namespace Catalog.Infrastructure.Search;

/// <summary>The first and last instant of a time, a date or an interval, in SQL.</summary>
internal readonly record struct SqlSpan(string Start, string End);

/// <summary>
/// Compiles the values of a filter, each as the type that its place needs. A JSON property is cast only after its type is
/// tested, so a property that is a number in one item and text in another never fails a search.
/// </summary>
internal sealed class ValueSql(SearchTable table, SearchSession session)
{
    /// <summary>
    /// Only times that exist, as PostgreSQL before 16 cannot try a cast: no 30 February, no year 0, no hour 25.
    /// </summary>
    private const string TimePattern =
        @"^(?!0000)(\d{4}-((0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
        + @"|(\d\d(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)-02-29)"
        + @"([Tt ]([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,20})?([Zz]|[-+](0\d|1[0-5]):?[0-5]\d)?)?$";

    /// <summary>
    /// An index takes only what is declared immutable. A cast to a time is not, in general, but it is when it has a zone.
    /// </summary>
    public static string TimeFunction { get; } =
        "create or replace function catalog_time(text) returns timestamptz language plpgsql immutable parallel safe as "
        + $"$body$ begin return {Instant("($1 collate \"C\")", $"'{TimePattern}'", "00:00:00")}; end $body$";

    /// <summary>Going through upper case folds ß to ss. Only Greek's sigma is then left with two lower-case forms.</summary>
    public static string FoldCase(string text) => $"translate(lower(upper({text} collate \"und-x-icu\")), 'ς', 'σ')";

    public string Text(Expression value) => value switch
    {
        TextLiteral text => session.Bind(text.Value),
        Property property => Column(property) ?? When("string", property, json => $"({json} #>> array[]::text[])"),
        Operation { Name: "casei", Children: [var text] } => FoldCase(Text(text)),
        Operation { Name: "accenti", Children: [var text] } =>
            $"normalize(regexp_replace(normalize({Text(text)} collate \"C\", nfd), '[\u0300-\u036f]', '', 'g'), nfc)",
        _ => throw new UnreachableException(),
    };

    /// <summary>Whether a number lives in a float8 column, which is indexed only when it is compared with a float8.</summary>
    public bool IsFloat(Expression value) => value is Property property && Column(property) is not null;

    public string Float(Expression value) =>
        value is NumberLiteral number ? session.Bind(number.Value) : Numeric(value, cast: "");

    /// <summary>An exact number. Dividing by zero gives null, as a missing value does.</summary>
    public string Numeric(Expression value, string cast = "::numeric") => value switch
    {
        NumberLiteral number => $"{session.Bind(number.Digits)}::numeric",
        Property property =>
            Column(property) is { } column ? column + cast : When("number", property, json => $"{json}::numeric"),
        Operation { Name: "div", Children: [var a, var b] } => $"div({Numeric(a)}, nullif({Numeric(b)}, 0))",
        Operation { Name: "/" or "%", Children: [var a, var b] } op => $"({Numeric(a)} {op.Name} nullif({Numeric(b)}, 0))",
        Operation { Name: "^", Children: [var a, var b] } => $"power({Numeric(a)}::float8, {Numeric(b)}::float8)::numeric",
        Operation { Children: [var a, var b] } op => $"({Numeric(a)} {op.Name} {Numeric(b)})",
        _ => throw new UnreachableException(),
    };

    public string Boolean(Property property) => When("boolean", property, json => $"{json}::boolean");

    public SqlSpan Span(Expression value) => value switch
    {
        TextLiteral text => Span(TimeLiteral.Parse(text.Value)),
        TimeLiteral { Range: { From: { } from, To: { } to } } => new(session.Bind(from), session.Bind(to)),
        TimeLiteral => new("'-infinity'::timestamptz", "'infinity'::timestamptz"),
        Interval interval => new(Span(interval.Start).Start, Span(interval.End).End),
        Property { Name: "datetime" } => new(table.Start, table.End),
        Property property => Column(property) is { } column ? new(column, column) : JsonSpan(property),
        _ => throw new UnreachableException(),
    };

    /// <summary>The start of a property's span, in the form that its index holds if it has one.</summary>
    public string Start(Property property) =>
        table.Indexed.Contains(property.Name) ? $"catalog_time({Text(property)})" : Span(property).Start;

    public string Geometry(Expression value) => value switch
    {
        GeometryLiteral geometry => session.BindGeometry(geometry.Value),

        // Other servers call the geometry by these names, and a filter written for one of them must not just find nothing.
        Property { Name: "geometry" or "geom" or "footprint" } => table.Geometry,
        Property property => JsonGeometry(Json(property)),
        _ => throw new UnreachableException(),
    };

    public string Array(Expression value) => value is Property property ? When("array", property, json => json) : ToJson(value);

    /// <summary>Null exactly when the property is missing or JSON's null.</summary>
    public string Presence(Property property) =>
        property.Name == "datetime" ? table.Start : Column(property) ?? $"nullif({Json(property)}, 'null')";

    public string? Column(Property property) => table.Columns.GetValueOrDefault(property.Name);

    /// <summary>A name with dots is tried as it stands, then as a path.</summary>
    public string Json(Property property)
    {
        string holder = table.JsonHolding(property.Name);
        string member = $"({holder} -> {session.Bind(property.Name)})";
        return property.Name.Contains('.')
            ? $"coalesce({holder} #> {session.Bind(property.Name.Split('.'))}, {member})"
            : member;
    }

    private string When(string type, Property property, Func<string, string> convert)
    {
        string json = Json(property);
        return $"(case when jsonb_typeof({json}) = '{type}' then {convert(json)} end)";
    }

    /// <summary>A date is its whole day, and a time with no zone is in UTC.</summary>
    private SqlSpan JsonSpan(Property property)
    {
        string text = $"({Text(property)} collate \"C\")";
        string pattern = session.Bind(TimePattern);
        return new(Instant(text, pattern, "00:00:00"), Instant(text, pattern, "23:59:59.999999"));
    }

    private static string Instant(string text, string pattern, string timeOfDay) =>
        $"(case when {text} ~ {pattern} "
        + $"then ({text} || case when length({text}) = 10 then 'T{timeOfDay}Z' "
        + $"when substr({text}, 11) ~ '[-+Zz]' then '' else 'Z' end)::timestamptz end)";

    private static string JsonGeometry(string json) =>
        $"(case when {json} ->> 'type' ~ '^(Multi)?(Point|LineString|Polygon)$' "
        + $"and jsonb_typeof({json} -> 'coordinates') = 'array' then ST_MakeValid(ST_GeomFromGeoJSON({json} - 'crs')) end)";

    private string ToJson(Expression value) => value switch
    {
        ArrayExpression array => $"to_jsonb(array[{string.Join(", ", array.Children.Select(ToJson))}]::jsonb[])",
        Property property => Column(property) is { } column ? $"to_jsonb({column})" : Json(property),
        TimeLiteral time => $"to_jsonb({session.Bind(time.ToString())})",
        _ => table.Queryables.KindOf(value) switch
        {
            ValueKind.Text => $"to_jsonb({Text(value)})",
            ValueKind.Number => $"to_jsonb({Numeric(value)})",
            _ => $"to_jsonb({new FilterSql(table, session).Condition(value)})",
        },
    };
}
