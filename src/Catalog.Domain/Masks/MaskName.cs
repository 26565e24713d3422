namespace Catalog.Domain.Masks;

internal enum NameMatch
{
    None,
    Possible,
    Likely,
}

/// <summary>A mask's file name as words, whatever its letter case and separators.</summary>
/// <param name="hint">More about the scene, such as its id. It only chooses between formats that share a file name.</param>
internal sealed class MaskName(string fileName, string? hint = null)
{
    private readonly string _file = Words(fileName[(fileName.AsSpan().LastIndexOfAny('/', '\\') + 1)..]);
    private readonly string _hint = Words(hint ?? "");

    /// <summary>Whether the file name holds the text. An underscore stands for any separator, and for either end.</summary>
    public bool Has(string text) => _file.Contains(text, StringComparison.Ordinal);

    public bool Is(string word) => _file == $"_{word}_";

    public bool HasOrHints(string text) => Has(text) || _hint.Contains(text, StringComparison.Ordinal);

    public NameMatch LikelyIfAny(params ReadOnlySpan<string> texts)
    {
        foreach (var text in texts)
        {
            if (Has(text))
            {
                return NameMatch.Likely;
            }
        }

        return NameMatch.None;
    }

    private static string Words(string text)
    {
        var letters = $"_{text}_".ToCharArray();
        foreach (ref var letter in letters.AsSpan())
        {
            letter = char.IsAsciiLetterOrDigit(letter) ? char.ToUpperInvariant(letter) : '_';
        }

        return new string(letters);
    }
}
