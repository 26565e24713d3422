using Catalog.Domain;

namespace Catalog.Cli.Import.Folders;

/// <summary>
/// How much one archive, with any archives inside it, may unpack to. An uncompressed mask of one class packs as well as a bomb
/// does, so a small archive gets a fixed allowance, and only a large one is held to a ratio.
/// </summary>
internal sealed class UnpackBudget(long archiveBytes)
{
    private const long Allowance = 512L << 20;
    private const int MaxRatio = 200;

    /// <summary>Each entry takes a block of the disk however little it holds, so this bounds their number too.</summary>
    private const int BytesPerEntry = 4096;

    private readonly long _limit = Math.Max(Allowance, archiveBytes * MaxRatio);

    private long _spent;

    public void Spend(string archive, long length)
    {
        if (length < 0 || length > _limit - _spent - BytesPerEntry)
        {
            throw new InputException(
                archive,
                $"{archive} is refused: it unpacks to over {Allowance >> 20} MB and over {MaxRatio} times its size. "
                + "If you trust it, unpack it and import the folder.");
        }

        _spent += length + BytesPerEntry;
    }
}
