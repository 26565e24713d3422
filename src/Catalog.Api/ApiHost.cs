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
using Catalog.Api.Uploads;
using Catalog.Infrastructure;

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
            .AddAccess(settings)
            .AddApiDescription()
            .AddSearch()
            .AddFields()
            .AddImaging()
            .AddHarvests(settings)
            .AddOperations();

        var app = builder.Build();
        app.UsePublicUrl(settings);
        app.UseHttpConventions();
        app.UseAccess();

        app.MapLanding();
        app.MapCollections();
        app.MapItems();
        app.MapUploads();
        app.MapSearch();
        app.MapFields();
        app.MapImaging();
        app.MapHarvests();
        app.MapOperations();
        app.MapApiDescription();
        app.MapPortal();
        return app;
    }
}
