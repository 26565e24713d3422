using System.Net;
using System.Net.Sockets;
using Catalog.Domain;
using Catalog.Infrastructure;

namespace Catalog.Cli.Serve;

/// <summary>The address that <c>--host</c> and <c>--port</c> name.</summary>
internal static class ListenAddress
{
    public static IPEndPoint Read(string? host, int port)
    {
        if (port is < 0 or > IPEndPoint.MaxPort)
        {
            throw new InputException("--port", $"--port is from 0 to 65535, not {port}.");
        }

        if (!IPAddress.TryParse(host == "localhost" ? "127.0.0.1" : host, out var address))
        {
            throw new InputException("--host", $"--host is an IP address such as 0.0.0.0, not '{host}'.");
        }

        return new(address, port);
    }

    public static void RequireFree(IPEndPoint address)
    {
        try
        {
            using var listener = new TcpListener(address);
            listener.Start();
        }
        catch (SocketException error)
        {
            throw Refusal(address, error);
        }
    }

    public static SettingException Refusal(IPEndPoint address, SocketException error) => error.SocketErrorCode switch
    {
        SocketError.AddressAlreadyInUse => new("--port", $"{address} is in use. Choose another port with --port.", error),
        SocketError.AccessDenied => new("--port", $"You may not listen on {address}. Choose another port with --port.", error),
        _ => new("--host", $"This machine cannot listen on {address.Address}. Choose another address with --host.", error),
    };
}
