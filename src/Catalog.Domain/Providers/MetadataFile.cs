using System.Text;

namespace Catalog.Domain.Providers;

/// <summary>A metadata file as it was sent. Its format is told from the content; the name is for messages.</summary>
/// <param name="CodePage">Used only when the bytes are not Unicode.</param>
internal sealed record MetadataFile(string Name, ReadOnlyMemory<byte> Content, Encoding? CodePage = null)
{
    /// <summary>Sentinel-2 tile documents, the largest we know, are under 1 MB.</summary>
    public const int MaxBytes = 16 << 20;
}
