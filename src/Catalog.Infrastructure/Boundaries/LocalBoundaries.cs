using System.IO.Compression;
using Catalog.Infrastructure.Boundaries.Formats;

namespace Catalog.Infrastructure.Boundaries;

/// <summary>Makes one upload of boundaries on this computer, zipping those that are several files.</summary>
internal static class LocalBoundaries
{
    private static readonly string[] ShapefileParts = [".shp", ".shx", ".dbf", ".prj", ".cpg"];

    /// <summary>
    /// What a folder may need besides the files that are named as boundaries. Its logs and pictures stay behind.
    /// </summary>
    private static readonly string[] OtherParts =
        [.. ShapefileParts, ".gdbtable", ".gdbtablx", ".cdf", ".xml", ".csv", ".tsv", ".txt", ".json"];

    /// <summary>A file or folder as <see cref="BoundaryFile.Read"/> takes it. One part of a dataset brings the others.</summary>
    public static byte[] Load(string path)
    {
        if (Directory.Exists(path))
        {
            var folder = new DirectoryInfo(path);
            var files = folder.EnumerateFiles("*", SearchOption.AllDirectories);
            return Zip(folder, files.Where(IsOfUse), path);
        }

        var file = new FileInfo(path);
        if (!file.Exists)
        {
            throw BoundaryFile.Refuse($"There is no file {path}.");
        }

        if (Has(file, ShapefileParts))
        {
            return Zip(file.Directory!, file.Directory!.EnumerateFiles().Where(part => IsPartOf(file, part)), path);
        }

        if (file.Name.Equals(IsoXmlLayer.MainFile, StringComparison.OrdinalIgnoreCase))
        {
            var parts = file.Directory!.EnumerateFiles().Where(part => IsoXmlLayer.IsExternalFile(part.Name));
            return Zip(file.Directory, parts.Prepend(file), path);
        }

        if (Has(file, [".csv"]) && new FileInfo(Path.ChangeExtension(file.FullName, ".prj")) is { Exists: true } crs)
        {
            return Zip(file.Directory!, [file, crs], path);
        }

        RefuseTooLarge(file.Length, path);
        return File.ReadAllBytes(path);
    }

    private static bool Has(FileInfo file, string[] extensions) => extensions.Contains(file.Extension.ToLowerInvariant());

    private static bool IsOfUse(FileInfo file) =>
        BoundaryFile.IsBoundaryName(file.Name) || BoundaryZip.IsZipName(file.Name) || Has(file, OtherParts);

    private static bool IsPartOf(FileInfo file, FileInfo part) =>
        Has(part, ShapefileParts) && Path.GetFileNameWithoutExtension(file.Name)
            .Equals(Path.GetFileNameWithoutExtension(part.Name), StringComparison.OrdinalIgnoreCase);

    private static byte[] Zip(DirectoryInfo root, IEnumerable<FileInfo> files, string path)
    {
        var chosen = files.Take(BoundaryZip.MaxEntries + 1).ToList();
        var maxBytes = new BoundaryOptions().MaxUnpackedBytes;
        if (chosen.Count > BoundaryZip.MaxEntries || chosen.Sum(file => file.Length) > maxBytes)
        {
            throw BoundaryFile.Refuse($"{path} is past the limit of {BoundaryZip.MaxEntries:N0} files or {maxBytes >> 20} MB.");
        }

        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var file in chosen)
            {
                var name = Path.GetRelativePath(root.FullName, file.FullName);
                zip.CreateEntryFromFile(file.FullName, name, CompressionLevel.Fastest);
            }
        }

        RefuseTooLarge(bytes.Length, path);
        return bytes.ToArray();
    }

    private static void RefuseTooLarge(long bytes, string path)
    {
        if (bytes > BoundaryFile.MaxBytes)
        {
            throw BoundaryFile.Refuse($"{path} is over {BoundaryFile.MaxBytes >> 20} MB, which is the limit.");
        }
    }
}
