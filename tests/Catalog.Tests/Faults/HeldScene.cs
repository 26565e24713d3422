using Catalog.Infrastructure;
using Catalog.Infrastructure.Database;
using Catalog.Tests.Operations;
using Catalog.Tests.Support;
using Npgsql;

namespace Catalog.Tests.Faults;

/// <summary>
/// Holds a scene's row lock. A worker that takes the scene gets no further than the middle of its job, so a test can strike at
/// just that moment with no hook in the product.
/// </summary>
internal sealed class HeldScene(Settings settings, string id, NpgsqlConnection holder) : IAsyncDisposable
{
    public static async Task<HeldScene> HoldAsync(Settings settings, string id)
    {
        var holder = new NpgsqlConnection($"{DataSources.ConnectionString(settings)};Pooling=false");
        await holder.OpenAsync();
        await using var hold = new NpgsqlCommand($"BEGIN; SELECT FROM scenes WHERE id = '{id}' FOR NO KEY UPDATE", holder);
        await hold.ExecuteNonQueryAsync();
        return new(settings, id, holder);
    }

    /// <summary>Waits until a worker has begun the given try at the scene.</summary>
    public Task ReachedAsync(int attempt = 1) => Eventually.Async(
        () => settings.SqlAsync($"SELECT attempts FROM measurements JOIN scenes ON key = scene_key WHERE id = '{id}'"),
        attempts => int.Parse(attempts!, provider: null) >= attempt);

    public ValueTask DisposeAsync() => holder.DisposeAsync();
}
