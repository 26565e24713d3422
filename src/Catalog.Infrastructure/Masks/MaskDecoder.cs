using System.Runtime.ExceptionServices;
using Catalog.Domain.Masks;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Infrastructure.Masks;

/// <summary>
/// Decodes a raster to runs on several cores. Each thread opens the file for itself and takes the next free band of rows, so
/// no more than a strip of pixels a thread is ever in memory, and the result does not depend on who took which.
/// </summary>
internal sealed class MaskDecoder
{
    private const int MaxThreads = 4;
    private const int PixelsPerBand = 1 << 19;
    private const long StripBytesOfAllThreads = 256 << 20;

    private readonly ClassTable _table;
    private readonly MaskSource _source;
    private readonly int _rowsPerBand;
    private readonly RunMask[] _bands;
    private int _taken;
    private long _runs;
    private Exception? _failure;

    private MaskDecoder(Raster raster, ClassTable table, MaskSource source)
    {
        _source = source;
        _table = table;
        _rowsPerBand = raster.BlockHeight * (int)Math.Max(1, PixelsPerBand / ((long)raster.Width * raster.BlockHeight));
        _bands = new RunMask[(raster.Height + _rowsPerBand - 1) / _rowsPerBand];
    }

    public static (RunMask Mask, ValueCounts Values) Decode(
        Raster raster, string path, ClassTable table, MaskSource source, int? threads = null)
    {
        var decoder = new MaskDecoder(raster, table, source);
        var scanners = new RunScanner[Math.Min(threads ?? UsefulThreads(raster), decoder._bands.Length)];
        var helpers = new Thread[scanners.Length - 1];
        for (var i = 0; i < scanners.Length; i++)
        {
            scanners[i] = new RunScanner(table, StripReader.ValueCount(raster, table.Format, source));
        }

        for (var i = 0; i < helpers.Length; i++)
        {
            var scanner = scanners[i + 1];
            helpers[i] = new Thread(() => decoder.Guard(() => decoder.Help(path, scanner))) { IsBackground = true };
            helpers[i].Start();
        }

        decoder.Guard(() => decoder.Lead(raster, scanners[0]));
        Array.ForEach(helpers, helper => helper.Join());
        if (decoder._failure is not null)
        {
            ExceptionDispatchInfo.Throw(decoder._failure);
        }

        return (RunMask.Stack(decoder._bands), new ValueCounts(scanners));
    }

    /// <summary>PNG and JPEG can only be decoded from the top.</summary>
    private static int UsefulThreads(Raster raster)
    {
        var most = raster.Driver is "PNG" or "JPEG" ? 1 : Math.Min(Environment.ProcessorCount, MaxThreads);
        return (int)Math.Clamp(StripBytesOfAllThreads / StripReader.StripBytes(raster), 1, most);
    }

    private void Lead(Raster raster, RunScanner scanner)
    {
        _ = raster.Grid; // The CRS look-up takes milliseconds, which the other threads can use.
        Work(raster, scanner);
    }

    private void Help(string path, RunScanner scanner)
    {
        using var raster = Raster.Open(path, "mask");
        Work(raster, scanner);
    }

    private void Work(Raster raster, RunScanner scanner)
    {
        using var reader = new StripReader(raster, _table.Format, _source, _rowsPerBand);
        while (Volatile.Read(ref _failure) is null && Interlocked.Increment(ref _taken) - 1 is var band && band < _bands.Length)
        {
            var top = band * _rowsPerBand;
            _bands[band] = reader.Read(top, Math.Min(_rowsPerBand, raster.Height - top), scanner);
            RunMask.RefuseTooManyRuns(Interlocked.Add(ref _runs, _bands[band].RunCount));
        }
    }

    /// <summary>Keeps the first failure for the calling thread, and so stops the others.</summary>
    private void Guard(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref _failure, error, null);
        }
    }
}
