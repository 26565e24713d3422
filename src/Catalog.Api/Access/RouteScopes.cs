namespace Catalog.Api.Access;

/// <summary>What a route asks of its caller. Each scope includes those before it.</summary>
internal enum KeyScope
{
    Anyone,
    Read,
    Write,
    Admin,
}

/// <summary>What a group of routes asks for GET and HEAD, and for any other method. The innermost statement holds.</summary>
internal sealed record RouteScopes(KeyScope ToRead, KeyScope ToChange)
{
    /// <summary>Also guards a route that states nothing, though the tests let no such route in.</summary>
    public static RouteScopes ReadOrWrite { get; } = new(KeyScope.Read, KeyScope.Write);

    public static KeyScope Required(IEnumerable<object> metadata, string method)
    {
        var scopes = metadata.OfType<RouteScopes>().LastOrDefault() ?? ReadOrWrite;
        return HttpMethods.IsGet(method) || HttpMethods.IsHead(method) ? scopes.ToRead : scopes.ToChange;
    }
}
