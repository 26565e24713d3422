using System.Globalization;

namespace Catalog.Domain.Masks.Formats;

/// <summary>
/// A caller's own format, written out: <c>cloud=8-10,shadow=3,fill=0,255</c>. Unlisted values are clear, unless
/// <c>clear=</c> is given, which makes them an error.
/// </summary>
internal static class ValueLists
{
    private const int MaxLength = 1000;
    private const int MostValuesInLegend = 32;
    private const string Example = "cloud=8-10,shadow=3,snow=11,fill=0";

    public static MaskFormat Parse(string text)
    {
        if (text.Length > MaxLength)
        {
            throw Invalid($"it is longer than {MaxLength} characters");
        }

        var classes = new PixelClass?[ushort.MaxValue + 1];
        var lists = new Dictionary<PixelClass, List<ValueRange>>();
        PixelClass? current = null;
        foreach (var word in Words(text))
        {
            if (word.EndsWith('='))
            {
                current = ParseClass(word[..^1]);
                lists.TryAdd(current.Value, []);
                continue;
            }

            var pixelClass = current ?? throw Invalid($"'{word}' comes before any class");
            lists[pixelClass].Add(Assign(classes, word, pixelClass));
        }

        if (lists.GetValueOrDefault(PixelClass.Cloud) is null or [])
        {
            throw Invalid("it lists no cloud value");
        }

        var listed = lists.Where(list => list.Value.Count > 0).ToDictionary();
        var name = string.Join(',', listed.Select(list => $"{NameOf(list.Key)}={string.Join(',', list.Value)}"));
        var isComplete = listed.ContainsKey(PixelClass.Clear);
        return new MaskFormat(name, value => classes[value] ?? PixelClass.Clear)
        {
            // An unlisted value other than 0 is fill if the file tags it as nodata.
            Expects = value => classes[value] is not null || (value == 0 && !isComplete),
            Tolerance = isComplete ? 0 : 1,
            MarksFill = listed.ContainsKey(PixelClass.Fill),
            TakesUntaggedPadding = false,
            IsListedByUser = true,
            Legend = LegendOf(listed),
        };
    }

    /// <summary>Ranges can hold thousands of values, and a legend with some left out would mislead.</summary>
    private static MaskLegend LegendOf(Dictionary<PixelClass, List<ValueRange>> lists)
    {
        var values =
            from list in lists
            from range in list.Value
            from value in Enumerable.Range(range.First, range.Last - range.First + 1)
            select (value, NameOf(list.Key));
        var classes = values.Distinct().Take(MostValuesInLegend + 1).ToList();
        var fill = lists.GetValueOrDefault(PixelClass.Fill)?[0].First;
        return new(fill) { Classes = classes.Count <= MostValuesInLegend ? classes : [] };
    }

    private static string NameOf(PixelClass pixelClass) => pixelClass.ToString().ToLowerInvariant();

    private static string[] Words(string text) =>
        string.Join("= ", text.Split('=', StringSplitOptions.TrimEntries))
            .Split([',', ';', ' ', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    private static PixelClass ParseClass(string word) => word.ToLowerInvariant() switch
    {
        "cloud" => PixelClass.Cloud,
        "shadow" => PixelClass.Shadow,
        "snow" => PixelClass.Snow,
        "fill" => PixelClass.Fill,
        "clear" => PixelClass.Clear,
        _ => throw Invalid($"'{word}' is not cloud, shadow, snow, fill or clear"),
    };

    /// <summary>Gives a value or range its class.</summary>
    private static ValueRange Assign(PixelClass?[] classes, string word, PixelClass pixelClass)
    {
        var dash = word.IndexOf('-', 1);
        var (first, last) = dash < 0 ? (Number(word), Number(word)) : (Number(word[..dash]), Number(word[(dash + 1)..]));
        if (first > last)
        {
            throw Invalid($"the range {word} runs backwards");
        }

        for (var value = first; value <= last; value++)
        {
            ref var known = ref classes[unchecked((ushort)value)];
            known = known is null || known == pixelClass ? pixelClass : throw Invalid($"{value} is in two classes");
        }

        return new(first, last);
    }

    private static int Number(string word) =>
        int.TryParse(word, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var value)
        && value is >= short.MinValue and <= ushort.MaxValue
            ? value
            : throw Invalid($"'{word}' is not a whole number from {short.MinValue} to {ushort.MaxValue}");

    private static InputException Invalid(string cause) =>
        new("mask_format", $"mask_format is not a valid list of values: {cause}. Write it like {Example}.");

    private sealed record ValueRange(int First, int Last)
    {
        /// <summary>The canonical spelling.</summary>
        public override string ToString() => First == Last ? $"{First}" : $"{First}-{Last}";
    }
}
