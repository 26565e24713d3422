using System.Buffers.Text;
using System.Globalization;
using System.Text;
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
internal sealed record PollCursor(string Database, string Seen = "", string UpTo = "", ulong Xid = 0, long Key = 0)
{
    public static InputException Refusal() =>
        new("cursor", "This cursor did not come from this catalog's database. Poll without one to start again.");

    public static PollCursor Parse(string text)
    {
        var parts = Base64Url.IsValid(text) ? Encoding.ASCII.GetString(Base64Url.DecodeFromChars(text)).Split(' ') : [];
        return parts is ["1", var database, var seen, var upTo, var xid, var key]
            && IsSnapshot(seen) && IsSnapshot(upTo)
            && ulong.TryParse(xid, out var lastXid) && long.TryParse(key, out var lastKey)
            ? new PollCursor(database, seen, upTo, lastXid, lastKey)
            : throw Refusal();
    }

    public bool IsAheadOf(string snapshot) => Math.Max(EndOf(Seen), EndOf(UpTo)) > EndOf(snapshot);

    public override string ToString() =>
        Base64Url.EncodeToString(Encoding.ASCII.GetBytes($"1 {Database} {Seen} {UpTo} {Xid} {Key}"));

    /// <summary>The first transaction that had not ended when a snapshot was taken, and after which none had.</summary>
    private static ulong EndOf(string snapshot) => snapshot.Length == 0 ? 0 : ulong.Parse(snapshot.Split(':')[1], provider: null);

    /// <summary>Whether it is empty, or as PostgreSQL writes a snapshot: <c>first:end:running,running</c>, in order.</summary>
    private static bool IsSnapshot(string text)
    {
        if (text.Split(':') is not [var first, var end, var running])
        {
            return text.Length == 0;
        }

        string[] inOrder = running.Length == 0 ? [first, end] : [first, .. running.Split(','), end];
        ulong previous = 1;
        foreach (var digits in inOrder)
        {
            if (!ulong.TryParse(digits, NumberStyles.None, provider: null, out var id) || id < previous || (uint)id == 0)
            {
                return false;
            }

            previous = id;
        }

        return !running.Split(',').Contains(end);
    }
}
