namespace Catalog.Domain.Text;

/// <summary>Puts a user's text into a message.</summary>
internal static class Quoting
{
    private const int MaxLength = 60;

    /// <summary>The text in quotes, cut short, on one line and with nothing that a terminal would obey.</summary>
    public static string Quote(string text) =>
        text.Length > MaxLength ? $"'{Printable(text[..MaxLength])}…'" : $"'{Printable(text)}'";

    /// <summary>The text with control characters and broken surrogates replaced.</summary>
    public static string Printable(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune => System.Text.Rune.IsControl(rune) ? "\uFFFD" : rune.ToString()));
}
