using System.Collections.Frozen;
using Npgsql;

namespace Catalog.Infrastructure.Search;

/// <summary>
/// The properties whose indexes are ready, as of a moment ago. Searches give the same answers whether or not they know of an
/// index, so a list that lags does no harm.
/// </summary>
internal sealed class IndexedProperties(TimeProvider time)
{
    private static readonly TimeSpan MaxAge = TimeSpan.FromSeconds(1);

    private IReadOnlySet<string> _names = FrozenSet<string>.Empty;
    private long _readAt;

    public async ValueTask<IReadOnlySet<string>> GetAsync(NpgsqlConnection connection, CancellationToken cancellation)
    {
        if (_readAt != 0 && time.GetElapsedTime(_readAt) < MaxAge)
        {
            return _names;
        }

        HashSet<string> names = [];
        await using var query = new NpgsqlCommand(
            $"SELECT property FROM property_indexes WHERE state = '{nameof(IndexState.Ready)}'", connection);
        await using var rows = await query.ExecuteReaderAsync(cancellation);
        while (await rows.ReadAsync(cancellation))
        {
            names.Add(rows.GetString(0));
        }

        _names = names;
        _readAt = time.GetTimestamp();
        return names;
    }
}
