using System.Text.Json;
using System.Text.Json.Nodes;
using Catalog.Tests.Fetching;

namespace Catalog.Tests.Sources.Mocks;

/// <summary>
/// A public catalog on loopback: its STAC API, its way of signing in and its files. Save <see cref="Source"/> under any name, and
/// follow one of its <see cref="Collections"/> over <see cref="Farm"/>.
/// </summary>
internal sealed partial class MockProvider : IAsyncDisposable
{
    private readonly List<LoopbackServer> _servers = [];
    private readonly List<MockFarm> _places = [];

    /// <summary>The body for <c>PUT /sources/{name}</c>: the preset and a login, with every address on loopback.</summary>
    public JsonObject Source { get; private set; } = [];

    public StacHost Api { get; private set; } = null!;

    public List<MockCollection> Collections { get; } = [];

    /// <summary>The id of the first collection.</summary>
    public string Collection => Collections[0].Id;

    /// <summary>Where the first collection's masks are downloaded.</summary>
    public FileHost Files => Collections[0].Host;

    /// <summary>The token route or the login page, if there is one.</summary>
    public RouteHost? Login { get; private set; }

    /// <summary>NASA's data host, which only redirects.</summary>
    public RouteHost? Egress { get; private set; }

    public Tokens Tokens { get; } = new(TimeSpan.FromMinutes(10));

    public OidcGate? Oidc { get; private set; }

    public MockFarm Farm { get; private set; } = new(15.5, 46.1);

    /// <summary>Sets off the passing failures that the provider's users report. A follow should outlast them all.</summary>
    public Action Misbehave { get; private set; } = null!;

    /// <param name="name">A preset's name, or <c>copernicus-oidc</c>.</param>
    /// <param name="seasons">
    /// Whether to fill it: the first collection with <see cref="MockPass.Season"/>, the others with
    /// <see cref="MockPass.LaterSeason"/>, and each with one pass over a farm 200 km away.
    /// </param>
    /// <param name="farm">By default one that the provider covers.</param>
    public static async Task<MockProvider> StartAsync(string name, bool seasons = true, MockFarm? farm = null)
    {
        var provider = new MockProvider();
        await provider.SetUpAsync(name);
        provider.Farm = farm ?? provider.Farm;
        provider.Api.Collections.AddRange(provider.Collections.Select(collection => collection.Id));
        foreach (var id in seasons ? provider.Api.Collections : [])
        {
            provider.Add(id, id == provider.Collection ? MockPass.Season : MockPass.LaterSeason);
            provider.Add(id, new MockPass("2025-03-22") { Over = provider.Farm with { Lat = provider.Farm.Lat + 2 } });
        }

        return provider;
    }

    /// <summary>Publishes scenes, and returns their Items.</summary>
    public List<JsonObject> Add(string collection, params IEnumerable<MockPass> passes)
    {
        List<JsonObject> items = [];
        foreach (var pass in passes)
        {
            var farm = pass.Over ?? Farm;
            if (!_places.Contains(farm))
            {
                _places.Add(farm);
            }

            items.Add(Collections.Single(known => known.Id == collection).Publish(pass, farm, _places.IndexOf(farm)));
            Api.Put(items[^1]);
        }

        return items;
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var server in _servers)
        {
            await server.DisposeAsync();
        }
    }

    /// <summary>Each origin is a server of its own.</summary>
    private async Task<LoopbackServer> NewOriginAsync()
    {
        _servers.Add(await LoopbackServer.StartAsync());
        return _servers[^1];
    }

    private void Describe(string preset, string[] allow, object auth) =>
        Source = JsonSerializer.SerializeToNode(new { preset, url = Api.Url, allow, auth })!.AsObject();
}
