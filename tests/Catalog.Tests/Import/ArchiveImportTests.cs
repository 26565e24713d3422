using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using Catalog.Tests.Support;
using static Catalog.Testing.ProviderSamples;

namespace Catalog.Tests.Import;

public class ArchiveImportTests : ImportTest
{
    [Theory]
    [InlineData("zip")]
    [InlineData("tar")]
    [InlineData("tar.gz")]
    public async Task An_archive_is_read_as_the_folder_it_is_named_for_and_only_once(string extension)
    {
        var archive = Pack($"{Sentinel2Id}.{extension}", ("R20m/SCL.tif", MaskBytes()), ("R10m/B08.jp2", [1]));

        Assert.Contains($"{archive}/R10m/B08.jp2", await ImportAsync(archive, "--wait"));

        Assert.Equal(30, P((await ScenesAsync())[Sentinel2Id]));
        Assert.Contains("0 scenes imported, 1 already there", await ImportAsync(archive));
    }

    [Theory]
    [InlineData("tar")]
    [InlineData("tar.gz")]
    [InlineData("zip")]
    public async Task Archives_joined_end_to_end_never_pass_for_one_of_them(string extension)
    {
        var first = Pack($"1.{extension}", ($"{LandsatId}_MTL.txt", Encoding.UTF8.GetBytes(LandsatText)));
        var second = Pack($"2.{extension}", ($"{Sentinel2Id}/SCL.tif", MaskBytes()));
        await File.AppendAllBytesAsync(first, await File.ReadAllBytesAsync(second));

        Assert.Matches("several archives|is damaged", await FailedImportAsync(first, "--dry-run"));
    }

    [Fact]
    public async Task Archives_are_opened_two_deep_and_no_deeper()
    {
        var product = File.ReadAllBytes(Pack("0.tar", ($"{LandsatId}_MTL.txt", Encoding.UTF8.GetBytes(LandsatText))));
        var order = Pack("1.zip", ("product.tar", product));

        Assert.Contains("archives deep", await FailedImportAsync(Pack("2.zip", ("order.zip", File.ReadAllBytes(order)))));
        await ImportAsync(order);
        Assert.Equal([LandsatId], (await ScenesAsync()).Keys);
    }

    [Theory]
    [InlineData("zip", "../../../escaped_MTL.txt")]
    [InlineData("zip", @"a\..\..\escaped_MTL.txt")]
    [InlineData("tar", "../../../escaped_MTL.txt")]
    [InlineData("tar", "@/escaped_MTL.txt")]
    public async Task A_path_that_leads_out_refuses_the_whole_archive(string extension, string name)
    {
        var text = Encoding.UTF8.GetBytes(LandsatText);
        var archive = Pack($"a.{extension}", ("good_MTL.txt", text), (name.Replace("@", Folder.Path), text));

        Assert.Contains("leads out of the archive", await FailedImportAsync(archive));
        Assert.Empty(await ScenesAsync());
        Assert.False(File.Exists(Folder.File("escaped_MTL.txt")));
    }

    [Fact]
    public async Task A_link_in_an_archive_is_not_followed()
    {
        var link = new PaxTarEntry(TarEntryType.SymbolicLink, $"{LandsatId}_fmask.tif") { LinkName = Mask("private.tif", 10) };
        await using (var tar = new TarWriter(File.Create(PathOf("a.tar"))))
        {
            await tar.WriteEntryAsync(link);
        }

        Assert.Contains("links in archives are not followed", await FailedImportAsync(PathOf("a.tar")));
        Assert.Empty(await ScenesAsync());
    }

    [Fact]
    public async Task A_file_that_tar_stored_once_for_two_names_gives_both_scenes()
    {
        await using (var tar = new TarWriter(File.Create(PathOf("a.tar"))))
        {
            await tar.WriteEntryAsync(Mask("fmask.tif", 30), $"{LandsatId}/fmask.tif");
            await tar.WriteEntryAsync(
                new GnuTarEntry(TarEntryType.HardLink, $"{Sentinel2Id}/fmask.tif") { LinkName = $"{LandsatId}/fmask.tif" });
        }

        await ImportAsync(PathOf("a.tar"), "--wait");

        Assert.Equal([30, 30], (await ScenesAsync()).Values.Select(P));
    }

    [Theory]
    [InlineData("zip")]
    [InlineData("tar")]
    public async Task Damage_is_reported_and_gives_no_scene(string extension)
    {
        var archive = Pack($"a.{extension}", ($"{LandsatId}_MTL.txt", Encoding.UTF8.GetBytes(LandsatText)));
        var bytes = await File.ReadAllBytesAsync(archive);
        var cover = bytes.AsSpan().IndexOf("12.25"u8);
        bytes[cover] = (byte)'9';
        await File.WriteAllBytesAsync(archive, extension == "zip" ? bytes : bytes[..cover]);

        Assert.Contains("is damaged", await FailedImportAsync(archive));
        Assert.Empty(await ScenesAsync());
    }

    [Fact]
    public async Task An_archive_cut_off_anywhere_is_never_taken_for_whole()
    {
        var text = Encoding.UTF8.GetBytes(LandsatText);
        foreach (var extension in new[] { "tar", "tar.gz", "zip" })
        {
            var archive = Pack($"a.{extension}", ("a_MTL.txt", text), ("b.xml", Encoding.UTF8.GetBytes(Dimap1)));
            var bytes = await File.ReadAllBytesAsync(archive);

            // A tar ends in two blocks of padding, which hold nothing to lose.
            var (padding, step) = extension == "tar" ? (1024, 512) : (64, 97);
            for (var length = step; length < bytes.Length - padding; length += step)
            {
                await File.WriteAllBytesAsync(archive, bytes[..length]);
                Assert.Contains("is damaged", await FailedImportAsync(archive, "--dry-run"));
            }
        }
    }

    [Fact]
    public async Task Bombs_and_entities_are_refused_by_a_process_with_128_MB_of_heap()
    {
        using (var zip = ZipFile.Open(PathOf("bomb.zip"), ZipArchiveMode.Create))
        {
            using var entry = zip.CreateEntry("SCL.tif", CompressionLevel.Optimal).Open();
            var zeros = new byte[1 << 20];
            Enumerable.Range(0, 600).ToList().ForEach(_ => entry.Write(zeros));
        }

        await File.WriteAllBytesAsync(PathOf("sized.tar"), TarHeader('0', 7L << 30));
        await File.WriteAllBytesAsync(PathOf("attributes.tar"), TarHeader('x', 1L << 30));
        await File.WriteAllBytesAsync(PathOf("name.tar"), TarHeader('L', 1L << 30));
        var entities = Enumerable.Range(1, 9).Select(
            n => $"<!ENTITY e{n} \"{string.Concat(Enumerable.Repeat($"&e{n - 1};", 10))}\">");
        Write(
            "laughs_MTL.xml",
            $"<!DOCTYPE a [<!ENTITY e0 \"ha\">{string.Concat(entities)}]><LANDSAT_METADATA_FILE>&e9;</LANDSAT_METADATA_FILE>");

        var (exitCode, output) = await Programs.RunAsync(
            "env", "DOTNET_GCHeapHardLimit=8000000", "dotnet", Path.Combine(AppContext.BaseDirectory, "Catalog.Cli.dll"),
            "import", Source, "--collection", "c", "--dry-run", "--data", Folder.Path, "--url", Service.Url.AbsoluteUri);

        Assert.True(exitCode == 1 && output.Contains("5 failed"), output);
        Assert.Contains("bomb.zip is refused: it unpacks to over", output);
        Assert.Contains("sized.tar is refused: it unpacks to over", output);
        Assert.Contains("entities", output);
    }

    /// <summary>A header that promises content, with none after it.</summary>
    private static byte[] TarHeader(char type, long size)
    {
        var header = new byte[512];
        "SCL.tif"u8.CopyTo(header);
        Encoding.ASCII.GetBytes(Convert.ToString(size, 8).PadLeft(11, '0')).CopyTo(header, 124);
        header[156] = (byte)type;
        (type == 'L' ? "ustar  \0"u8 : "ustar\000"u8).CopyTo(header.AsSpan(257));
        header.AsSpan(148, 8).Fill((byte)' ');
        Encoding.ASCII.GetBytes(Convert.ToString(header.Sum(part => part), 8).PadLeft(6, '0') + "\0").CopyTo(header, 148);
        return header;
    }

    private byte[] MaskBytes() => File.ReadAllBytes(Mask("../SCL.tif", 30));

    private string Pack(string name, params (string Name, byte[] Content)[] entries)
    {
        using var file = File.Create(PathOf(name));
        if (name.EndsWith(".zip", StringComparison.Ordinal))
        {
            using var zip = new ZipArchive(file, ZipArchiveMode.Create);
            foreach (var (path, content) in entries)
            {
                using var entry = zip.CreateEntry(path, CompressionLevel.NoCompression).Open();
                entry.Write(content);
            }
        }
        else
        {
            using var tar = new TarWriter(
                name.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionLevel.Optimal) : file);
            Array.ForEach(entries, entry => tar.WriteEntry(
                new UstarTarEntry(TarEntryType.RegularFile, entry.Name) { DataStream = new MemoryStream(entry.Content) }));
        }

        return PathOf(name);
    }
}
