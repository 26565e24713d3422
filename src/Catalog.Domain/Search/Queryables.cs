using Catalog.Domain.Quality;
using Catalog.Domain.Search.Cql2;
using Catalog.Domain.Text;

namespace Catalog.Domain.Search;

internal enum ValueKind
{
    /// <summary>
    /// A property of no declared type. It is read as whatever it is compared with, and is null where it is not that.
    /// </summary>
    Any,
    Text,
    Number,
    Boolean,
    Time,
    Interval,
    Geometry,
    Array,
}

internal sealed record QueryableProperty(string Name, ValueKind Kind, string Description, IReadOnlyList<string>? Choices = null)
{
    /// <summary>What a menu calls it.</summary>
    public string? Title { get; init; }

    public bool IsIndexed { get; init; }
}

/// <summary>The properties of scenes or of collections whose types are known. Any other property can be searched too.</summary>
internal sealed partial class Queryables
{
    /// <summary>We know every name under these prefixes, so one that is not declared is a mistake.</summary>
    private static readonly string[] ClosedPrefixes = [QualityProperties.Prefix, AoiValues.Prefix];

    private readonly Dictionary<string, QueryableProperty> _byName;

    private Queryables(QueryableProperty[] declared)
    {
        Declared = declared;
        _byName = declared.ToDictionary(queryable => queryable.Name);
    }

    public IReadOnlyList<QueryableProperty> Declared { get; }

    /// <summary>What <c>fields</c> returns when it names nothing: enough for a valid document.</summary>
    internal string[] DefaultFields { get; private init; } = [];

    /// <summary>What <c>fields</c> returns beside the members that it names.</summary>
    internal string[] IdentityFields { get; private init; } = [];

    public ValueKind KindOf(Expression expression) => expression switch
    {
        Property property => _byName.GetValueOrDefault(property.Name)?.Kind ?? ValueKind.Any,
        Operation operation => Signature.All.GetValueOrDefault(operation.Name)?.Result ?? ValueKind.Any,
        TextLiteral => ValueKind.Text,
        NumberLiteral => ValueKind.Number,
        BooleanLiteral => ValueKind.Boolean,
        TimeLiteral => ValueKind.Time,
        Interval => ValueKind.Interval,
        GeometryLiteral => ValueKind.Geometry,
        _ => ValueKind.Array,
    };

    /// <summary>The kind that two values are compared as. Text beside a time is read as a time.</summary>
    public ValueKind CommonKind(Expression left, Expression right) => (KindOf(left), KindOf(right)) switch
    {
        (ValueKind.Any, var kind) => kind,
        (ValueKind.Text, ValueKind.Time) when left is TextLiteral => ValueKind.Time,
        (var kind, _) => kind,
    };

    /// <summary>The members of a property that is an object count as declared with it.</summary>
    private bool IsDeclared(string name) =>
        _byName.ContainsKey(name) || _byName.GetValueOrDefault(name.Split('.')[0])?.Kind == ValueKind.Any;

    internal void Check(Property property, string field)
    {
        string name = JsonInput.CheckText(property.Name, field);
        string? prefix = ClosedPrefixes.FirstOrDefault(closed => name.StartsWith(closed, StringComparison.OrdinalIgnoreCase));
        if (name.Length == 0 || (prefix is not null && !IsDeclared(name)))
        {
            string[] known = [.. _byName.Keys.Where(key => key.StartsWith(prefix ?? "", StringComparison.Ordinal))];
            throw new InputException(
                field, $"Unknown property {Quoting.Quote(name)} in {field}. {ErrorHints.Suggest(name, known)}");
        }
    }
}
