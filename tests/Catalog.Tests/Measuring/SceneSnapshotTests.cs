using Catalog.Infrastructure.Database;
using Catalog.Infrastructure.Ingest;
using Catalog.Testing;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace Catalog.Tests.Measuring;

public sealed class SceneSnapshotTests
{
    [Fact]
    public async Task A_scene_that_changes_while_it_is_read_has_the_files_that_belong_to_its_measurements()
    {
        const string Waiting = """
            SELECT pid FROM pg_locks WHERE NOT granted AND relation = 'measurements'::regclass
                AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
            """;
        using var folder = new TempFolder();
        await using var catalog = await TestCatalog.StartAsync(worker: false);
        var mask = TestMasks.Write(folder.File("a_SCL.tif"), (_, _) => 4, size: 100);
        await catalog.Client.UploadAsync("c", ("mask", mask), ("datetime", "2025-03-06")).JsonAsync();
        await using var source = DataSources.Create(catalog.Settings);
        await using var writer = await source.OpenConnectionAsync();
        await using var transaction = await writer.BeginTransactionAsync();
        await using var change = new NpgsqlCommand(
            "LOCK measurements; UPDATE measurements SET inputs_hash = 'new'; UPDATE scene_files SET file_name = 'new'", writer);
        await change.ExecuteNonQueryAsync();

        await using var scope = catalog.Services.CreateAsyncScope();
        var reading = scope.ServiceProvider.GetRequiredService<SceneStore>().FindAsync(1, CancellationToken.None);
        await Eventually.Async(() => catalog.Settings.SqlAsync(Waiting), reader => reader is not null);
        await transaction.CommitAsync();

        var scene = (await reading)!;
        Assert.Equal(scene.Measurements.Single().InputsHash == "new", scene.Mask!.FileName == "new");
    }
}
