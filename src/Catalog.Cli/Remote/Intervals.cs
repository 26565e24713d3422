using Catalog.Domain;
using Catalog.Domain.Text;

namespace Catalog.Cli.Remote;

internal static class Intervals
{
    /// <summary>The value of <c>--every</c>.</summary>
    public static int MinutesOf(string interval)
    {
        var unit = interval.ToLowerInvariant() switch { [.., 'm'] => 1, [.., 'h'] => 60, [.., 'd'] => 24 * 60, _ => 0 };
        return unit > 0 && ushort.TryParse(interval[..^1], out var count)
            ? count * unit
            : throw new InputException(
                "--every", $"--every is an interval such as 30m, 6h or 1d, not {Quoting.Quote(interval)}.");
    }

    public static string Format(int minutes) => minutes % 60 == 0 ? $"{minutes / 60}h" : $"{minutes}m";
}
