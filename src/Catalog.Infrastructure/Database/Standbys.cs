using Catalog.Domain.Search;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Npgsql;
using NpgsqlTypes;

namespace Catalog.Infrastructure.Database;

/// <summary>
/// Asks every database server each second how far it has got, so that no search waits for a standby that is away, or gets old
/// answers from one that has fallen behind.
/// </summary>
internal sealed partial class Standbys(Settings settings, NpgsqlDataSource primary, TimeProvider time, ILogger<Standbys> log)
    : BackgroundService
{
    /// <summary>A standby must have what the primary had this many rounds ago.</summary>
    private const int RoundsOfLag = 5;

    private const string Position =
        "CASE WHEN pg_is_in_recovery() THEN pg_last_wal_replay_lsn() ELSE pg_current_wal_flush_lsn() END";

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(2);

    private readonly NpgsqlDataSource[] _hosts = DataSources.CreateForEachHost(settings);
    private readonly Queue<Report> _primaryReports = new();

    private NpgsqlDataSource[] _usable = [];

    public int UsableCount => _usable.Length;

    /// <returns>Null if the primary must answer.</returns>
    public async ValueTask<NpgsqlDataSource?> ChooseAsync(Freshness freshness, CancellationToken cancellation)
    {
        var usable = _usable;
        if (freshness == Freshness.Primary || usable.Length == 0)
        {
            return null;
        }

        var standby = usable[Random.Shared.Next(usable.Length)];
        if (freshness == Freshness.Recent)
        {
            return standby;
        }

        var written = await PositionOfAsync(primary, cancellation);
        return await PositionOfAsync(standby, cancellation) >= written ? standby : null;
    }

    public override void Dispose()
    {
        base.Dispose();
        Array.ForEach(_hosts, host => host.Dispose());
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (_hosts.Length > 0 && !stoppingToken.IsCancellationRequested)
        {
            Judge([.. (await Task.WhenAll(_hosts.Select(TryAskAsync))).OfType<Report>()]);
            await Task.Delay(Interval, time, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task<NpgsqlLogSequenceNumber> PositionOfAsync(NpgsqlDataSource host, CancellationToken cancellation)
    {
        await using var query = host.CreateCommand($"SELECT {Position}");
        return (NpgsqlLogSequenceNumber)(await query.ExecuteScalarAsync(cancellation))!;
    }

    private static async Task<Report> AskAsync(NpgsqlDataSource host)
    {
        await using var query = host.CreateCommand($"SELECT pg_is_in_recovery(), {Position}, {DatabaseIdentity.Sql}");
        await using var row = await query.ExecuteReaderAsync();
        await row.ReadAsync();
        return new Report(host, row.GetBoolean(0), row.GetFieldValue<NpgsqlLogSequenceNumber>(1), row.GetString(2));
    }

    private async Task<Report?> TryAskAsync(NpgsqlDataSource host)
    {
        try
        {
            return await AskAsync(host).WaitAsync(AnswerTime, time);
        }
        catch (Exception)
        {
            // Whatever the cause, its idle connections are not to be trusted.
            host.Clear();
            return null;
        }
    }

    private void Judge(List<Report> reports)
    {
        var newest = reports.Find(report => !report.IsStandby);
        if (newest is not null)
        {
            _primaryReports.Enqueue(newest);
        }

        if (_primaryReports.Count > RoundsOfLag)
        {
            _primaryReports.Dequeue();
        }

        _primaryReports.TryPeek(out var oldest);
        var usable = reports
            .Where(report => report.IsStandby && report.Database == oldest?.Database && report.Position >= oldest.Position)
            .Select(report => report.Host)
            .ToArray();
        foreach (var lost in _usable.Except(usable))
        {
            var address = new NpgsqlConnectionStringBuilder(lost.ConnectionString);
            LogUnusable(address.Host, address.Port);
        }

        _usable = usable;
    }

    [LoggerMessage(LogLevel.Warning, "Searches no longer go to the standby {Host}:{Port}, which is away, behind or promoted")]
    private partial void LogUnusable(string? host, int port);

    /// <param name="Position">In the write-ahead log.</param>
    private sealed record Report(NpgsqlDataSource Host, bool IsStandby, NpgsqlLogSequenceNumber Position, string Database);
}
