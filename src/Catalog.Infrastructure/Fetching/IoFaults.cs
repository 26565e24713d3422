using System.Net.Sockets;
using Catalog.Domain;

namespace Catalog.Infrastructure.Fetching;

/// <summary>Something could not be read now, though a later try may succeed. The message is fit for users.</summary>
internal class FetchException(string message, Exception? cause = null) : IOException(message, cause);

/// <summary>Says in our own words why a file or a server could not be used.</summary>
internal static class IoFaults
{
    private const int NoSpace = 28;
    private const int ReadOnlyDisk = 30;

    /// <summary>A sentence about a source that could not be read. Our own errors speak for themselves.</summary>
    public static string Explain(Exception error) => error switch
    {
        InputException or FetchException => error.Message,
        FileNotFoundException { FileName: { } path } => $"{path} does not exist.",
        _ => $"It, or a file that goes with it, cannot be read: {CauseOf(error)}.",
    };

    public static InputException Unwritable(string field, string path, Exception error) =>
        new(field, $"{path} cannot be written: {CauseOf(error)}.", error);

    /// <summary>A clause to follow a colon.</summary>
    public static string CauseOf(Exception error) => error switch
    {
        FetchException => error.Message,
        HttpRequestException { HttpRequestError: HttpRequestError.NameResolutionError } => "the host's name is not known",
        HttpRequestException { HttpRequestError: HttpRequestError.ConnectionError } => "nothing accepts the connection",
        HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError } =>
            "it does not speak TLS, or its certificate is not trusted",
        HttpRequestException { HttpRequestError: HttpRequestError.ProxyTunnelError } => "the proxy refuses the connection",
        HttpRequestException { HttpRequestError: HttpRequestError.InvalidResponse } => "it does not answer in HTTP",
        _ when IsNetwork(error) => "the connection broke off",
        InvalidDataException => "its compressed data is damaged",
        FileNotFoundException or DirectoryNotFoundException => "the file or its folder does not exist",
        UnauthorizedAccessException => "this user has no permission, or it is a folder",
        PathTooLongException or ArgumentException => "the path is too long or not valid",
        { HResult: NoSpace } => "the disk is full",
        { HResult: ReadOnlyDisk } => "the disk is read-only",
        _ => $"the system reports the input or output error {error.HResult & 0xFFFF}",
    };

    public static bool IsNetwork(Exception error) =>
        error is HttpRequestException or HttpIOException or IOException { InnerException: SocketException };
}
