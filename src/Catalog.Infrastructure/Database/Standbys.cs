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
    /// <summary>
    /// A standby's control file may name a new timeline only at its next restart point. The primary answers until then.
    /// </summary>
    private const string ReportSql = $"""
        SELECT pg_is_in_recovery(),
            CASE WHEN pg_is_in_recovery()
                THEN greatest((pg_control_recovery()).min_recovery_end_timeline, (pg_control_checkpoint()).timeline_id)
                ELSE ('x' || left(pg_walfile_name(pg_current_wal_lsn()), 8))::bit(32)::int END,
            CASE WHEN pg_is_in_recovery() THEN pg_last_wal_replay_lsn() ELSE pg_current_wal_flush_lsn() END,
            {DatabaseIdentity.Sql}
        """;

    private static readonly TimeSpan LongestLag = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(2);

    private readonly NpgsqlDataSource[] _hosts = DataSources.CreateForEachHost(settings);
    private readonly List<Report> _primaryReports = [];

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

        var written = await AskAsync(primary, cancellation);
        return (await AskAsync(standby, cancellation)).HasAllOf(written) ? standby : null;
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

    private async Task<Report> AskAsync(NpgsqlDataSource host, CancellationToken cancellation)
    {
        await using var query = host.CreateCommand(ReportSql);
        await using var row = await query.ExecuteReaderAsync(cancellation);
        await row.ReadAsync(cancellation);
        var position = row.GetFieldValue<NpgsqlLogSequenceNumber>(2);
        return new Report(host, row.GetBoolean(0), row.GetInt32(1), position, row.GetString(3), time.GetTimestamp());
    }

    private async Task<Report?> TryAskAsync(NpgsqlDataSource host)
    {
        try
        {
            return await AskAsync(host, CancellationToken.None).WaitAsync(AnswerTime, time);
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
        if (reports.Find(report => !report.IsStandby) is { } newest)
        {
            _primaryReports.RemoveAll(
                earlier => !newest.HasAllOf(earlier) || time.GetElapsedTime(earlier.Timestamp, newest.Timestamp) > LongestLag);
            _primaryReports.Add(newest);
        }

        var usable = reports
            .Where(report => report.IsStandby && _primaryReports is [var oldest, ..] && report.HasAllOf(oldest))
            .Select(report => report.Host)
            .ToArray();
        foreach (var lost in _usable.Except(usable))
        {
            var address = new NpgsqlConnectionStringBuilder(lost.ConnectionString);
            LogUnusable(address.Host, address.Port);
        }

        _usable = usable;
    }

    [LoggerMessage(
        LogLevel.Warning,
        "Searches no longer go to the standby {Host}:{Port}: it is away, behind, promoted or on another timeline")]
    private partial void LogUnusable(string? host, int port);

    /// <param name="Timeline">Each promotion starts one. A server left on another may be further, with other rows.</param>
    /// <param name="Position">In the write-ahead log.</param>
    private sealed record Report(
        NpgsqlDataSource Host, bool IsStandby, int Timeline, NpgsqlLogSequenceNumber Position, string Database, long Timestamp)
    {
        public bool HasAllOf(Report other) =>
            Database == other.Database && Timeline == other.Timeline && Position >= other.Position;
    }
}
