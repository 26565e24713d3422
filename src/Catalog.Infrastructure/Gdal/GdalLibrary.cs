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

    private const string OverrideVariable = "CATALOG_GDAL_LIBRARY";

    // VRT and the network drivers are absent on purpose: a file in one of those formats can name any other file or URL.
    private static readonly string[] DriverRegistrations =
    [
        "GDALRegister_GTiff", "GDALRegister_COG", "GDALRegister_JP2OpenJPEG", "GDALRegister_HFA", "GDALRegister_PNG",
        "GDALRegister_JPEG", "GDALRegister_MEM",
    ];

    private static readonly Lazy<object> Handle = new(() => Load());

    /// <summary>GDAL's last error on this thread, or an empty string.</summary>
    internal static string LastError => Marshal.PtrToStringUTF8(GdalNative.CPLGetLastErrorMsg()) ?? "";

    /// <exception cref="DllNotFoundException">GDAL is not installed; the message says how to get it.</exception>
    public static void EnsureLoaded() => _ = Handle.Value;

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
        var library = Find();
        NativeLibrary.SetDllImportResolver(Assembly.GetExecutingAssembly(), (name, _, _) => name == Name ? library : 0);

        GdalNative.CPLSetErrorHandler(NativeLibrary.GetExport(library, "CPLQuietErrorHandler"));
        GdalNative.CPLSetConfigOption("GDAL_PAM_ENABLED", "NO");
        GdalNative.CPLSetConfigOption("GDAL_ERROR_ON_LIBJPEG_WARNING", "TRUE"); // Or a truncated JPEG reads as grey.
        GdalNative.GDALSetCacheMax64(64 << 20); // The default is 5% of memory, for blocks that we read once.
        DecodeJpeg2000OnCallingThread();
        foreach (var registration in DriverRegistrations)
        {
            if (NativeLibrary.TryGetExport(library, registration, out var register))
            {
                ((delegate* unmanaged<void>)register)();
            }
        }

        return library;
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

    private static nint Find()
    {
        var chosen = Environment.GetEnvironmentVariable(OverrideVariable);
        foreach (var name in string.IsNullOrEmpty(chosen) ? UsualNames() : [chosen])
        {
            if (NativeLibrary.TryLoad(name, out var library))
            {
                return library;
            }
        }

        throw new DllNotFoundException(string.IsNullOrEmpty(chosen)
            ? "GDAL 3.4 or later was not found. Install it (apt install gdal-bin, dnf install gdal-libs, brew install gdal), "
                + $"or set {OverrideVariable} to the library's path."
            : $"{OverrideVariable} is '{chosen}', which cannot be loaded. Set it to the path of the GDAL 3 library.");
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
