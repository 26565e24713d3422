using System.Buffers.Text;
using System.Text;
using System.Text.RegularExpressions;
using Catalog.Domain;

namespace Catalog.Infrastructure.SavedSearches;

/// <summary>
/// How far a poller has got. A clock or a counter would skip a write that began early and committed late, so a cursor holds
/// PostgreSQL snapshots, which name the transactions that were still running. A round of polling hands out, in pages, the writes
/// that <paramref name="UpTo"/> sees and <paramref name="Seen"/> does not.
/// </summary>
/// <param name="Database">The identity of the database, outside which transaction ids mean nothing.</param>
/// <param name="Seen">The snapshot whose writes have all been handed out; empty at first.</param>
/// <param name="UpTo">The snapshot that ends this round; empty between rounds.</param>
/// <param name="Xid">With <paramref name="Key"/>, the last row handed out in this round.</param>
internal sealed partial record PollCursor(string Database, string Seen = "", string UpTo = "", ulong Xid = 0, long Key = 0)
{
    public static InputException Refusal(Exception? cause = null) =>
        new("cursor", "This cursor did not come from this catalog's database. Poll without one to start again.", cause);

    public static PollCursor Parse(string text)
    {
        var parts = Base64Url.IsValid(text) ? Encoding.ASCII.GetString(Base64Url.DecodeFromChars(text)).Split(' ') : [];
        return parts is ["1", var database, var seen, var upTo, var xid, var key]
            && Snapshot().IsMatch(seen) && Snapshot().IsMatch(upTo)
            && ulong.TryParse(xid, out var lastXid) && long.TryParse(key, out var lastKey)
            ? new PollCursor(database, seen, upTo, lastXid, lastKey)
            : throw Refusal();
    }

    public bool IsAheadOf(string snapshot) => Math.Max(EndOf(Seen), EndOf(UpTo)) > EndOf(snapshot);

    public override string ToString() =>
        Base64Url.EncodeToString(Encoding.ASCII.GetBytes($"1 {Database} {Seen} {UpTo} {Xid} {Key}"));

    /// <summary>The first transaction that had not ended when a snapshot was taken, and after which none had.</summary>
    private static ulong EndOf(string snapshot) => snapshot.Length == 0 ? 0 : ulong.Parse(snapshot.Split(':')[1], provider: null);

    [GeneratedRegex(@"^([0-9]{1,19}:[0-9]{1,19}:[0-9,]*)?\z")]
    private static partial Regex Snapshot();
}
