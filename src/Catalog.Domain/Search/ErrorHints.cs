using Catalog.Domain.Text;

namespace Catalog.Domain.Search;

/// <summary>Helps a refusal to show the user's own text, and what they may have meant.</summary>
internal static class ErrorHints
{
    private const int LongestQuote = 80;

    public static string Shorten(string text) =>
        text.Length <= LongestQuote ? Quoting.Printable(text) : Quoting.Printable(text[..LongestQuote]) + "…";

    /// <summary>Points a misspelt name to the known one nearest to it, or lists them all when none is near.</summary>
    public static string Suggest(string name, IReadOnlyCollection<string> known)
    {
        string typed = Shorten(name).ToLowerInvariant();
        string? nearest = known.MinBy(candidate => EditDistance(typed, candidate));
        return nearest is not null && EditDistance(typed, nearest) <= Math.Min(3, nearest.Length / 3)
            ? $"Did you mean '{nearest}'?"
            : $"Known: {string.Join(", ", known)}.";
    }

    private static int EditDistance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                int replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(replaced, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[b.Length];
    }
}
