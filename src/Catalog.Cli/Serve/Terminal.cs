using System.Runtime.InteropServices;

namespace Catalog.Cli.Serve;

/// <summary>The terminal of a command that runs for long, and so may outlive it.</summary>
internal static class Terminal
{
    /// <summary>
    /// Makes closing the terminal an orderly stop, where it would end the process on the spot. Under nohup the signal is
    /// ignored from the start, and the runtime leaves it so.
    /// </summary>
    public static PosixSignalRegistration CancelWhenClosed(CancellationTokenSource stopping) =>
        PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
        {
            signal.Cancel = true;
            _ = stopping.CancelAsync();
        });

    /// <summary>Writes a line, unless nobody is left to read it. That must neither stop the service nor hinder a stop.</summary>
    public static void TryWriteLine(this TextWriter writer, string line)
    {
        try
        {
            writer.WriteLine(line);
        }
        catch (IOException)
        {
            // The terminal has gone, or the disk of the log is full.
        }
    }
}
