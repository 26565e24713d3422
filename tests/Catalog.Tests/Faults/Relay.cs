using System.Net;
using System.Net.Sockets;

namespace Catalog.Tests.Faults;

/// <summary>
/// The network between the catalog and a server on loopback. A test can cut it, or hold back answers to GET requests.
/// </summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly int _target;
    private volatile TaskCompletionSource _released = new();
    private int _held;
    private int _refused;

    public Relay(int target)
    {
        _target = target;
        _released.SetResult();
        _listener.Start();
        _ = AcceptAsync();
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public bool IsCut { get; set; }

    /// <summary>Answers that the server has begun to give, and that the client has yet to see.</summary>
    public int Held => Volatile.Read(ref _held);

    public int Refused => Volatile.Read(ref _refused);

    public void Hold() => _released = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Release() => _released.SetResult();

    public void Dispose() => _listener.Dispose();

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = CarryAsync(await _listener.AcceptTcpClientAsync());
        }
    }

    private async Task CarryAsync(TcpClient accepted)
    {
        using TcpClient client = accepted, server = new();
        await server.ConnectAsync(IPAddress.Loopback, _target);
        var isGet = false;
        await Task.WhenAny(PumpAsync(client, server, NoteAsync), PumpAsync(server, client, HoldAsync));

        Task NoteAsync(Memory<byte> request) => Task.FromResult(isGet = request.Span.StartsWith("GET "u8));

        async Task HoldAsync(Memory<byte> answer)
        {
            if (isGet && !_released.Task.IsCompleted)
            {
                Interlocked.Increment(ref _held);
                await _released.Task;
            }
        }
    }

    private async Task PumpAsync(TcpClient from, TcpClient to, Func<Memory<byte>, Task> inspect)
    {
        var buffer = new byte[64 << 10];
        while (await from.GetStream().ReadAsync(buffer) is > 0 and var count)
        {
            if (IsCut)
            {
                Interlocked.Increment(ref _refused);
                return;
            }

            await inspect(buffer.AsMemory(0, count));
            await to.GetStream().WriteAsync(buffer.AsMemory(0, count));
        }
    }
}
