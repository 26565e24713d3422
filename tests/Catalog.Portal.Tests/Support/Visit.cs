using System.Collections.Concurrent;
using Catalog.Tests.Support;

namespace Catalog.Portal.Tests.Support;

/// <summary>A browser tab. Its test fails on any console error, and on any request that leaves the service.</summary>
internal sealed class Visit : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> _faults = new();
    private readonly ConcurrentQueue<string> _expected = new();
    private readonly string _service;

    private Visit(IPage page, string service) => (Page, _service) = (page, service);

    public IPage Page { get; }

    /// <summary>The ids in the list of results.</summary>
    public ILocator Results => Page.Locator(".result strong");

    /// <param name="service">The URL that everything must be under.</param>
    /// <param name="tiles">Another URL that requests may go to.</param>
    public static async Task<Visit> OpenAsync(
        Uri service, string path, int width = 1360, string? tiles = null, string timeZone = "UTC")
    {
        var context = await (await Chromium.GetAsync()).NewContextAsync(new()
        {
            ViewportSize = new() { Width = width, Height = 850 },
            TimezoneId = timeZone,
            Permissions = ["clipboard-read", "clipboard-write"],
        });
        context.SetDefaultTimeout(Chromium.PatienceMilliseconds);
        var visit = new Visit(await context.NewPageAsync(), service.AbsoluteUri);
        await visit.WatchAsync(tiles is null ? [service.AbsoluteUri] : [service.AbsoluteUri, tiles]);
        await visit.GoAsync(path);
        return visit;
    }

    public Task GoAsync(string path) => Page.GotoAsync(_service + path);

    /// <summary>Chromium logs every refused request as an error, so a test that causes some says which.</summary>
    public void ExpectRefusals(int status) => _expected.Enqueue($"the server responded with a status of {status}");

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Link(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    public ILocator Input(string label) => Page.GetByLabel(label, new() { Exact = true });

    public ILocator Region(string name) => Page.GetByRole(AriaRole.Region, new() { Name = name, Exact = true });

    public ILocator Text(string text) => Page.GetByText(text).First;

    /// <summary>The marks in one row of the farm view.</summary>
    public ILocator Marks(string field) => Page.GetByRole(AriaRole.Row)
        .Filter(new() { Has = Page.GetByRole(AriaRole.Rowheader, new() { Name = field, Exact = true }) })
        .GetByRole(AriaRole.Gridcell);

    public async Task EnterKeyAsync(string key = TestCatalog.Key)
    {
        await Input("API key").FillAsync(key);
        await Page.Keyboard.PressAsync("Enter");
    }

    /// <summary>Drops files on an element, as from a file manager.</summary>
    public async Task DropAsync(ILocator target, params string[] paths)
    {
        var files = paths
            .Select(path => new[] { Path.GetFileName(path), Convert.ToBase64String(File.ReadAllBytes(path)) })
            .ToArray();
        var dataTransfer = await Page.EvaluateHandleAsync(
            """
            files => {
              const transfer = new DataTransfer();
              for (const [name, data] of files) {
                transfer.items.add(new File([Uint8Array.from(atob(data), c => c.charCodeAt(0))], name));
              }
              return transfer;
            }
            """,
            files);

        // The page shows that it would take the files once it is listening for them.
        await Eventually.Async(
            async () =>
            {
                await target.DispatchEventAsync("dragover", new { dataTransfer });
                return await Page.Locator(".drop-veil, .drop-zone.over").CountAsync();
            },
            count => count > 0);
        await target.DispatchEventAsync("drop", new { dataTransfer });
    }

    public async Task<string> DownloadAsync(ILocator link) =>
        await File.ReadAllTextAsync(await (await Page.RunAndWaitForDownloadAsync(() => link.ClickAsync())).PathAsync());

    /// <summary>Waits until a map has, or no longer has, pixels of a colour.</summary>
    public static Task PaintsAsync(ILocator map, int rgb, bool expected = true) => Eventually.Async(
        () => map.EvaluateAsync<bool>(
            """
            (map, rgb) => [...map.querySelectorAll("canvas")].filter(canvas => canvas.width > 0).some(canvas => {
              const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
              return data.some((red, i) => i % 4 === 0 && data[i + 3] > 0
                && Math.hypot(red - (rgb >> 16), data[i + 1] - (rgb >> 8 & 255), data[i + 2] - (rgb & 255)) < 4);
            })
            """,
            rgb),
        found => found == expected);

    public async ValueTask DisposeAsync()
    {
        await Page.Context.CloseAsync();
        var unexpected = _faults.Where(fault => !_expected.Any(fault.Contains)).ToList();
        Assert.True(unexpected.Count == 0, string.Join('\n', unexpected));
    }

    private async Task WatchAsync(string[] allowed)
    {
        Page.PageError += (_, error) => _faults.Enqueue(error);
        Page.Console += (_, message) =>
        {
            if (message.Type == "error")
            {
                _faults.Enqueue($"{message.Text} at {message.Location}");
            }
        };
        await Page.Context.RouteAsync(url => !allowed.Any(url.StartsWith), route =>
        {
            _faults.Enqueue($"A request left the service: {route.Request.Url}");
            return route.AbortAsync();
        });
    }
}
