using Catalog.Api.Access;
using Catalog.Api.Collections;
using Catalog.Api.Fields;
using Catalog.Api.Harvests;
using Catalog.Api.Http;
using Catalog.Api.Imaging;
using Catalog.Api.Items;
using Catalog.Api.Landing;
using Catalog.Api.OpenApi;
using Catalog.Api.Operations;
using Catalog.Api.Portal;
using Catalog.Api.Search;
using Catalog.Api.Sources;
using Catalog.Api.Tiles;
using Catalog.Api.Uploads;
using Catalog.Infrastructure;
using Catalog.Infrastructure.Gdal;

namespace Catalog.Api;

internal static class ApiHost
{
    /// <param name="args">ASP.NET Core's own options, such as <c>--urls</c>.</param>
    public static WebApplication Create(Settings settings, params string[] args)
    {
        var builder = WebApplication.CreateSlimBuilder(new WebApplicationOptions
        {
            Args = args,
            ApplicationName = typeof(ApiHost).Assembly.GetName().Name,
            ContentRootPath = AppContext.BaseDirectory,
            EnvironmentName = Environments.Production,
        });
        builder.Services
            .AddInfrastructure(settings)
            .AddHttpConventions()
            .AddAccess()
            .AddApiDescription()
            .AddValidatedOptions(UploadOptions.From)
            .AddValidatedOptions(PortalOptions.From)
            .AddSingleton<AssetPainter>()
            .AddSearch()
            .AddFields()
            .AddTiles()
            .AddImaging()
            .AddSources()
            .AddOperations();

        var app = builder.Build();
        app.Services.ValidateOptions();
        GdalLibrary.EnsureLoaded();
        app.UseHttpConventions();
        app.UseAccess();

        app.MapLanding();
        app.MapPortal();
        app.MapGroup("").Requires(KeyScope.Anyone).MapApiDescription();

        // A group inside these may state a scope of its own. route-scopes.txt in the tests lists the outcome for each route.
        var routes = app.MapGroup("").Requires(RouteScopes.ReadOrWrite).BindsJsonAsSent();
        routes.MapCollections();
        routes.MapItems();
        routes.MapUploads();
        routes.MapSearch();
        routes.MapIndexes();
        routes.MapFields();
        routes.MapTiles();
        routes.MapImaging();
        routes.MapHarvests();
        routes.MapSources();
        routes.MapFollows();
        routes.MapOperations();
        return app;
    }
}
