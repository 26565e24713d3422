using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace Catalog.Tests.Release;

/// <summary>References between projects cannot form a cycle. This holds the folders of each project to the same rule.</summary>
public sealed class ReferenceTests
{
    private const string Top = "(top)";

    /// <summary>The tables of contents, which name every folder.</summary>
    private static readonly string[] Hosts = ["Program", "ApiHost", "WorkerHost", "InfrastructureServices"];

    [Theory]
    [InlineData("Catalog.Domain")]
    [InlineData("Catalog.Infrastructure")]
    [InlineData("Catalog.Api")]
    [InlineData("Catalog.Worker")]
    [InlineData("Catalog.Cli")]
    public void References_between_the_folders_of_a_project_point_one_way(string project)
    {
        var references = ReferencesOf(project);
        Assert.NotEmpty(references);

        var onCycles = references.FindAll(reference => Leads(references, reference.To, reference.From, []));

        Assert.True(onCycles.Count == 0, $"These references form a cycle:\n{string.Join('\n', onCycles)}");
    }

    [Fact]
    public void Storage_the_job_queue_and_the_database_know_no_feature()
    {
        string[] foundations = [Top, "Storage", "Jobs", "Database"];
        Assert.DoesNotContain(
            ReferencesOf("Catalog.Infrastructure"),
            reference => foundations.Contains(reference.From) && !foundations.Contains(reference.To));
    }

    private static bool Leads(List<Reference> references, string from, string to, HashSet<string> seen) =>
        from == to || (seen.Add(from) && references.Exists(next => next.From == from && Leads(references, next.To, to, seen)));

    private static List<Reference> ReferencesOf(string project)
    {
        var types = new ArchLoader().LoadAssembly(System.Reflection.Assembly.Load(project)).Build().Types;
        var references =
            from type in types
            where !Hosts.Contains(type.Name)
            from target in type.Dependencies.SelectMany(Targets)
            where !target.IsGenericParameter
            let user = FolderOf(type, project)
            let used = FolderOf(target, project)
            where user is not null && used is not null && user != used
            select new Reference(user, used, $"{type.Name} uses {target.Name}");
        return [.. references.DistinctBy(reference => (reference.From, reference.To))];
    }

    private static IEnumerable<IType> Targets(ArchUnitNET.Domain.Dependencies.ITypeDependency dependency) =>
        dependency.TargetGenericArguments.Select(argument => argument.Type).Append(dependency.Target);

    private static string? FolderOf(IType type, string project)
    {
        var space = type.Namespace?.FullName ?? "";
        if (space == project)
        {
            return Top;
        }

        return space.StartsWith($"{project}.", StringComparison.Ordinal) ? space.Split('.')[2] : null;
    }

    private sealed record Reference(string From, string To, string Example);
}
