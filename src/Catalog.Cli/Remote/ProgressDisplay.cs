using Spectre.Console;

namespace Catalog.Cli.Remote;

/// <summary>A bar with the count, the rate and the time left. Where there is no terminal, a line now and then.</summary>
internal sealed class ProgressDisplay(string verb, Func<long> count, TextWriter log, TimeProvider time, ProgressTask? bar)
{
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan RedrawInterval = TimeSpan.FromMilliseconds(100);

    private readonly long _started = time.GetTimestamp();
    private TimeSpan _nextLine = LogInterval;
    private TimeSpan _nextRedraw;

    public static Task ShowAsync(
        string verb, Func<long> count, TextWriter log, TimeProvider time, Func<ProgressDisplay, Task> work)
    {
        if (log != Console.Error || Console.IsErrorRedirected)
        {
            return work(new(verb, count, log, time, null));
        }

        return AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(log), Interactive = InteractionSupport.Yes }).Progress()
            .Columns(new ProgressBarColumn { Width = 20 }, new TaskDescriptionColumn { Alignment = Justify.Left })
            .StartAsync(display => work(new(verb, count, log, time, display.AddTask(verb, maxValue: 1))));
    }

    /// <param name="done">From 0 to 1; null when the source does not say how much there is.</param>
    public void Report(double? done)
    {
        var elapsed = time.GetElapsedTime(_started);
        if (bar is not null && (elapsed >= _nextRedraw || done >= 1))
        {
            _nextRedraw = elapsed + RedrawInterval;
            bar.IsIndeterminate = done is null;
            bar.Value = done ?? 0;
            bar.Description = Describe(done, elapsed);
        }
        else if (bar is null && elapsed >= _nextLine)
        {
            _nextLine = elapsed + LogInterval;
            log.WriteLine(Describe(done, elapsed));
        }
    }

    private string Describe(double? done, TimeSpan elapsed)
    {
        var text = $"{verb}: {count():N0} scenes, {count() / elapsed.TotalSeconds:N1}/s";
        if (done is not (> 1e-6 and <= 1 and var share))
        {
            return text;
        }

        var left = elapsed * ((1 - share) / share);
        return $"{text}, {share * 100:0}%, {(int)left.TotalHours}:{left:mm\\:ss} left";
    }
}
