namespace Catalog.Api.Portal;

internal static class PortalApi
{
    public static void MapPortal(this WebApplication app)
    {
    }
}
