using System.Reflection;
using System.Runtime.InteropServices;

namespace Catalog.Infrastructure.Gdal;

/// <summary>
/// Finds the system's GDAL and sets it up for files from strangers. Call <see cref="EnsureLoaded"/> before any P/Invoke that
/// names <see cref="Name"/>.
/// </summary>
internal static unsafe partial class GdalLibrary
{
    /// <summary>The library name for <c>[LibraryImport]</c> declarations in this assembly.</summary>
    internal const string Name = "gdal";

    internal const string Setting = "CATALOG_GDAL_LIBRARY";

    /// <summary>GDAL 3.4.0, as its VERSION_NUM.</summary>
    private const int OldestVersion = 3_04_00_00;

    private const string Remedy =
        $"Install GDAL 3.4 or later (apt install gdal-bin, dnf install gdal-libs, brew install gdal), or set {Setting} to the "
        + "path of its library.";

    // VRT and the network drivers are absent on purpose: a file in one of those formats can name any other file or URL.
    // GDAL may still register VRT for its own use, so each open names its drivers too.
    private static readonly string[] RasterDrivers = ["GTiff", "COG", "JP2OpenJPEG", "HFA", "PNG", "JPEG", "MEM"];

    private static readonly Lazy<nint> Handle = new(Load);

    /// <summary>GDAL's last error on this thread, or an empty string.</summary>
    internal static string LastError => Marshal.PtrToStringUTF8(GdalNative.CPLGetLastErrorMsg()) ?? "";

    /// <exception cref="SettingException">GDAL is missing or too old; the message says how to get it.</exception>
    public static void EnsureLoaded() => _ = Handle.Value;

    /// <summary>Adds a vector driver, by its name in <c>RegisterOGR…</c>. Only the boundary parser needs any.</summary>
    internal static void RegisterVectorDriver(string name)
    {
        lock (Handle)
        {
            Register(Handle.Value, $"RegisterOGR{name}", name);
        }
    }

    /// <summary>Adds a driver for files that only a command opens. Each open still names the drivers that it allows.</summary>
    internal static void RegisterRasterDriver(string name)
    {
        lock (Handle)
        {
            Register(Handle.Value, $"GDALRegister_{name}", name);
        }
    }

    /// <summary>HDF5 prints a trace for every attribute that a file lacks, on each thread that has not told it to stop.</summary>
    internal static void SilenceHdf5OnThisThread()
    {
        if (NativeLibrary.TryGetExport(Handle.Value, "H5Eset_auto2", out var setHandler))
        {
            _ = ((delegate* unmanaged<long, nint, nint, int>)setHandler)(0, 0, 0);
        }
    }

    internal static bool HasDriver(string name)
    {
        EnsureLoaded();
        return GdalNative.GDALGetDriverByName(name) != 0;
    }

    /// <summary>
    /// Opens a local file with the given drivers only, and hides its neighbours: GDAL would otherwise load side files such as
    /// <c>x.tif.ovr</c> with any driver. Returns an invalid handle on failure; see <see cref="LastError"/>.
    /// </summary>
    internal static DatasetHandle Open(string path, uint flags, IReadOnlyList<string> drivers)
    {
        EnsureLoaded();
        GdalNative.CPLErrorReset();

        // GDAL takes an empty sibling list for no list at all, so the file is its own only sibling.
        return GdalNative.GDALOpenEx(path, flags, [.. drivers, null], null, [Path.GetFileName(path), null]);
    }

    private static nint Load()
    {
        var library = Find(Environment.GetEnvironmentVariable(Setting)?.Trim());
        NativeLibrary.SetDllImportResolver(Assembly.GetExecutingAssembly(), (name, _, _) => name == Name ? library : 0);

        GdalNative.CPLSetErrorHandler(NativeLibrary.GetExport(library, "CPLQuietErrorHandler"));
        GdalNative.CPLSetConfigOption("GDAL_PAM_ENABLED", "NO");
        GdalNative.CPLSetConfigOption("GDAL_ERROR_ON_LIBJPEG_WARNING", "TRUE"); // Or a truncated JPEG reads as grey.
        GdalNative.GDALSetCacheMax64(64 << 20); // The default is 5% of memory, for blocks that we read once.
        DecodeJpeg2000OnCallingThread();
        foreach (var driver in RasterDrivers)
        {
            Register(library, $"GDALRegister_{driver}", driver);
        }

        return library;
    }

    /// <summary>
    /// Alpine and conda ship some drivers as plugins, which the library does not export. From 3.8, GDAL can load one plugin by
    /// name, where <c>GDALAllRegister</c> would bring every driver there is.
    /// </summary>
    private static void Register(nint library, string function, string plugin)
    {
        if (NativeLibrary.TryGetExport(library, function, out var register))
        {
            ((delegate* unmanaged<void>)register)();
        }
        else if (NativeLibrary.TryGetExport(library, "GDALRegisterPlugin", out _))
        {
            _ = GdalNative.GDALRegisterPlugin(plugin);
        }
    }

    /// <summary>
    /// OpenJPEG hands each code block to a thread pool, and the blocks of masks are so small that the hand-over takes a third of
    /// the time. We and GDAL decode tiles side by side instead. The only switch is in the C library's copy of the environment.
    /// </summary>
    private static void DecodeJpeg2000OnCallingThread()
    {
        if (!OperatingSystem.IsWindows())
        {
            _ = SetEnvironmentVariable("OPJ_NUM_THREADS", "0", overwrite: 0);
        }
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetEnvironmentVariable(string name, string value, int overwrite);

    /// <param name="chosen">The setting's value, if it has one.</param>
    internal static nint Find(string? chosen)
    {
        var problem = "was not found, or cannot be loaded";
        foreach (var name in string.IsNullOrEmpty(chosen) ? UsualNames() : [chosen])
        {
            if (!NativeLibrary.TryLoad(name, out var library))
            {
                continue;
            }

            var version = VersionOf(library);
            if (version >= OldestVersion)
            {
                return library;
            }

            problem = version is null ? "is another library" : $"is too old: {version / 1_00_00_00}.{version / 1_00_00 % 100}";
            NativeLibrary.Free(library);
        }

        var subject = string.IsNullOrEmpty(chosen) ? "GDAL" : $"The GDAL that {Setting} names, '{chosen}',";
        throw new SettingException(Setting, $"{subject} {problem}. {Remedy}");
    }

    private static int? VersionOf(nint library)
    {
        if (!NativeLibrary.TryGetExport(library, "GDALVersionInfo", out var versionInfo))
        {
            return null;
        }

        fixed (byte* request = "VERSION_NUM\0"u8)
        {
            var digits = Marshal.PtrToStringUTF8(((delegate* unmanaged<byte*, nint>)versionInfo)(request));
            return int.TryParse(digits, out var version) ? version : null;
        }
    }

    private static List<string> UsualNames()
    {
        if (OperatingSystem.IsMacOS())
        {
            return ["libgdal.dylib", "/opt/homebrew/lib/libgdal.dylib", "/usr/local/lib/libgdal.dylib"];
        }

        // GDAL 3.4 is libgdal.so.30 and gdal304.dll.
        List<string> names = [OperatingSystem.IsWindows() ? "gdal.dll" : "libgdal.so"];
        for (var minor = 4; minor < 24; minor++)
        {
            names.Add(OperatingSystem.IsWindows() ? $"gdal{300 + minor}.dll" : $"libgdal.so.{26 + minor}");
        }

        return names;
    }
}
