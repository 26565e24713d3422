using System.Text.Json;
using System.Text.Json.Serialization;
using Catalog.Domain.Items;
using Catalog.Infrastructure;
using Microsoft.AspNetCore.ResponseCompression;
using Microsoft.AspNetCore.Routing.Constraints;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Catalog.Api.Http;

/// <summary>What holds for every route: JSON naming, errors, compression and CORS.</summary>
internal static class HttpConventions
{
    public static IServiceCollection AddHttpConventions(this IServiceCollection services) => services
        .AddValidatedOptions(PublicUrlOptions.From)
        .Configure<KestrelServerOptions>(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = StacJson.MaxBytes;
            kestrel.Limits.MaxRequestLineSize = 64 << 10;
        })
        .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true)
        .Configure<RouteOptions>(routes => routes.SetParameterPolicy<RegexInlineRouteConstraint>("regex"))
        .ConfigureHttpJsonOptions(json => Configure(json.SerializerOptions))
        .Configure<Microsoft.AspNetCore.Mvc.JsonOptions>(swagger => Configure(swagger.JsonSerializerOptions))
        .AddResponseCompression(compression => compression.MimeTypes =
        [
            .. ResponseCompressionDefaults.MimeTypes,
            MediaTypes.GeoJson, MediaTypes.JsonSchema, "application/vnd.oai.openapi+json", "application/x-ndjson", "text/csv",
        ])

        // Any page may read. Writes are not shielded by this: they need a key, which browsers never send unasked.
        .AddCors(cors => cors.AddDefaultPolicy(policy => policy
            .AllowAnyOrigin()
            .AllowAnyHeader()
            .WithMethods(HttpMethods.Get, HttpMethods.Head, HttpMethods.Post)
            .WithExposedHeaders("ETag", "Location", "Link", "Content-Range")
            .SetPreflightMaxAge(TimeSpan.FromHours(1))));

    public static void UseHttpConventions(this IApplicationBuilder app) => app
        .UsePublicUrl()
        .UseResponseCompression()
        .UseStatusCodePages(Problems.FillAsync)
        .Use(Problems.CatchAsync)
        .UseRouting()
        .UseCors();

    private static void Configure(JsonSerializerOptions json)
    {
        json.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
        json.Encoder = StacJson.WriterOptions.Encoder;
        json.UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow;
        json.NumberHandling = JsonNumberHandling.Strict;
        json.RespectNullableAnnotations = true;
        json.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false));
    }
}
