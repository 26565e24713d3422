using Catalog.Domain;
using Catalog.Domain.Rasters;
using Catalog.Infrastructure.Fetching;
using Catalog.Infrastructure.Storage;

namespace Catalog.Infrastructure.Masks;

internal static class MaskDownload
{
    /// <summary>
    /// Downloads the first copy of a mask that can be had to a file, and leaves that at its start. Copies that their sign-in is
    /// made for go first.
    /// </summary>
    /// <returns>Its media type.</returns>
    /// <exception cref="InputException">With the cause for each copy.</exception>
    public static async Task<string> CopyMaskAsync(
        this Downloader downloader,
        IEnumerable<(FetchRequest Fetch, Gateway Gateway)> copies,
        FileStream file,
        CancellationToken cancellation)
    {
        List<string> causes = [];
        foreach (var (fetch, gateway) in copies.OrderByDescending(copy => copy.Gateway.SignIn.Opens(copy.Fetch.Address)))
        {
            try
            {
                return await CopyOneAsync(downloader, fetch, gateway, file, cancellation);
            }
            catch (InputException error)
            {
                causes.Add(error.Message);
            }
            catch (IOException error)
            {
                // A full disk is an outage, and no fault of the mask.
                Disks.RequireRoom(Path.GetDirectoryName(file.Name)!, 1 << 20, "temporary folder");
                causes.Add($"{IoFaults.Explain(error)} A later try may succeed: follow again, or reprocess the failed scenes.");
            }
        }

        throw new InputException("mask", string.Join(" Another copy: ", causes.Distinct()));
    }

    private static async Task<string> CopyOneAsync(
        Downloader downloader, FetchRequest fetch, Gateway gateway, Stream file, CancellationToken cancellation)
    {
        await downloader.CopyAsync(fetch, gateway, file, cancellation);
        var head = new byte[Math.Min(FileSignature.Length, file.Length)];
        file.Position = 0;
        await file.ReadExactlyAsync(head, cancellation);
        file.Position = 0;

        // What is stored is served, so an href must not be a way to read whatever else lies in an allowed place.
        return MaskReader.MediaTypeOf(head) ?? throw new InputException(
            "mask",
            $"{Downloader.Describe(fetch.Address)} is not a raster. Does its server want a login? {gateway.LoginAdvice(fetch)}"
                .TrimEnd());
    }
}
