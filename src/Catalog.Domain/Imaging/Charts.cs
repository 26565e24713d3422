using System.Xml.Linq;

namespace Catalog.Domain.Imaging;

/// <summary>Small charts as SVG, which needs no fonts on the server and stays sharp on any screen.</summary>
internal static class Charts
{
    private const int PanelWidth = 460, PanelHeight = 340;
    private const int Left = 64, Right = PanelWidth - 24, Top = 56, Bottom = PanelHeight - 48;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    /// <summary>Told apart with any kind of colour vision.</summary>
    private static readonly string[] Colours = ["#d55e00", "#0072b2", "#009e73", "#000000"];

    /// <summary>Line charts side by side, over one horizontal quantity.</summary>
    public static string Lines(string xLabel, params Panel[] panels) =>
        Document([.. panels.Select(panel => LinePanel(xLabel, panel))]);

    public static string Bars(string title, string xLabel, IReadOnlyList<(string Label, double Value)> bars)
    {
        var y = Axis.Over([0, .. bars.Select(bar => bar.Value)], Bottom, Top);
        var slot = (double)(Right - Left) / bars.Count;
        var panel = Frame(title, xLabel, y, tick => $"{tick:G4}");
        foreach (var (i, (label, value)) in bars.Index())
        {
            var left = Left + i * slot;
            panel.Add(
                Shape(
                    "rect", ("x", left + 2), ("y", y[value]), ("width", slot - 4), ("height", Bottom - y[value]),
                    ("fill", Colours[1])),
                Text(label, left + slot / 2, Bottom + 16));
        }

        return Document([panel]);
    }

    private static XElement LinePanel(string xLabel, Panel chart)
    {
        Func<double, double> scale = chart.Logarithmic ? Math.Log10 : value => value;
        var points = chart.Series.SelectMany(series => series.Points).ToList();
        var x = Axis.Over([.. points.Select(point => point.X)], Left, Right);
        var y = Axis.Over([.. points.Select(point => scale(point.Y))], Bottom, Top, leastStep: chart.Logarithmic ? 1 : 0);
        var panel = Frame(chart.Title, chart.XLabel ?? xLabel, y, tick => chart.Logarithmic ? $"1e{tick:0}" : $"{tick:G4}");
        panel.Add(x.Ticks.Select(tick => Text($"{tick:G4}", x[tick], Bottom + 16)));
        foreach (var (i, series) in chart.Series.Index())
        {
            var colour = Colours[i % Colours.Length];
            var placed = series.Points.Select(point => (X: x[point.X], Y: y[scale(point.Y)])).ToList();
            var path = string.Join(' ', placed.Select(point => FormattableString.Invariant($"{point.X},{point.Y}")));
            panel.Add(
                series.IsJoined
                    ? Shape("polyline", ("points", path), ("fill", "none"), ("stroke", colour), ("stroke-width", 2))
                    : null,
                placed.Select(point => Shape("circle", ("cx", point.X), ("cy", point.Y), ("r", 3), ("fill", colour))),
                Text($"● {series.Name}", Left + i * 100, Top - 12, "start", colour));
        }

        return panel;
    }

    private static XElement Frame(string title, string xLabel, Axis y, Func<double, string> tickLabel) => new(
        Svg + "g",
        Text(title, Left, 22, "start"),
        Text(xLabel, (Left + Right) / 2.0, PanelHeight - 12),
        y.Ticks.Select(tick => Shape("line", ("x1", Left), ("x2", Right), ("y1", y[tick]), ("y2", y[tick]), ("stroke", "#ddd"))),
        y.Ticks.Select(tick => Text(tickLabel(tick), Left - 8, y[tick] + 4, "end")));

    private static string Document(XElement[] panels)
    {
        var width = panels.Length * PanelWidth;
        var svg = Shape(
            "svg", ("width", width), ("height", PanelHeight), ("viewBox", $"0 0 {width} {PanelHeight}"), ("font-size", 12));
        svg.Add(
            new XAttribute("font-family", "sans-serif"), Shape("rect", ("width", "100%"), ("height", "100%"), ("fill", "#fff")));
        foreach (var (i, panel) in panels.Index())
        {
            panel.SetAttributeValue("transform", $"translate({i * PanelWidth})");
            svg.Add(panel);
        }

        return svg.ToString();
    }

    private static XElement Text(string text, double x, double y, string anchor = "middle", string colour = "#222")
    {
        var element = Shape("text", ("x", x), ("y", y), ("text-anchor", anchor), ("fill", colour));
        element.Add(text);
        return element;
    }

    private static XElement Shape(string name, params (string Name, object Value)[] attributes) =>
        new(Svg + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)));

    public sealed record Series(string Name, IReadOnlyList<(double X, double Y)> Points)
    {
        public bool IsJoined { get; init; } = true;
    }

    public sealed record Panel(string Title, IReadOnlyList<Series> Series, bool Logarithmic)
    {
        /// <summary>In place of the one that the panels share.</summary>
        public string? XLabel { get; init; }
    }

    /// <summary>Round ticks that span some values, and where a value falls between two screen positions.</summary>
    private sealed record Axis(double[] Ticks, double From, double To)
    {
        public double this[double value] => Math.Round(From + (To - From) * (value - Ticks[0]) / (Ticks[^1] - Ticks[0]), 1);

        public static Axis Over(double[] values, double from, double to, double leastStep = 0)
        {
            double low = values.DefaultIfEmpty().Min(), high = values.DefaultIfEmpty().Max();
            var rough = Math.Max(high - low > 1e-9 ? (high - low) / 8 : 1, leastStep);
            var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
            var step = ((double[])[1, 2, 5, 10]).Select(factor => factor * power).First(candidate => candidate >= rough);
            var first = Math.Floor(low / step);
            var steps = Math.Max((int)(Math.Ceiling(high / step) - first), 1);
            return new([.. Enumerable.Range(0, steps + 1).Select(i => (first + i) * step)], from, to);
        }
    }
}
