namespace Catalog.Domain.Search.Cql2;

/// <summary>What an operator takes and gives.</summary>
/// <param name="Arity">Null for any number of operands.</param>
internal sealed record Signature(int? Arity, ValueKind Operand, ValueKind Result = ValueKind.Boolean)
{
    public static Dictionary<string, Signature> All { get; } = new (string Names, Signature Signature)[]
    {
        ("and or", new(null, ValueKind.Boolean)),
        ("not", new(1, ValueKind.Boolean)),
        ("= <> < <= > >= in", new(2, ValueKind.Any)),
        ("between", new(3, ValueKind.Any)),
        ("isnull", new(1, ValueKind.Any)),
        ("like", new(2, ValueKind.Text)),
        ("casei accenti", new(1, ValueKind.Text, ValueKind.Text)),
        ("+ - * / % div ^", new(2, ValueKind.Number, ValueKind.Number)),
        ("s_intersects s_equals s_disjoint s_touches s_within s_overlaps s_crosses s_contains", new(2, ValueKind.Geometry)),
        ("t_after t_before t_contains t_disjoint t_during t_equals t_finishedby t_finishes", new(2, ValueKind.Interval)),
        ("t_intersects t_meets t_metby t_overlappedby t_overlaps t_startedby t_starts", new(2, ValueKind.Interval)),
        ("a_equals a_contains a_containedby a_overlaps", new(2, ValueKind.Array)),
    }.SelectMany(row => row.Names.Split(' ').Select(name => (name, row.Signature))).ToDictionary();
}
