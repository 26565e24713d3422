using System.Text;
using Catalog.Api.Http;
using Catalog.Infrastructure.Scenes;

namespace Catalog.Api.Items;

/// <summary>An Item as an answer, with its ETag, and its URL in <c>Location</c> when it is new.</summary>
internal sealed class ItemResult(string collectionId, string id, string document, int status = StatusCodes.Status200OK)
    : IResult
{
    public ItemResult(Scene scene, int status = StatusCodes.Status200OK)
        : this(scene.CollectionId, scene.Id, scene.Document, status)
    {
    }

    public async Task ExecuteAsync(HttpContext httpContext)
    {
        var (request, response, tag) = (httpContext.Request, httpContext.Response, ETags.Of(document));
        var links = new Links(request);
        response.GetTypedHeaders().ETag = tag;
        if (HttpMethods.IsGet(request.Method) && ETags.IsHeld(request, tag))
        {
            response.StatusCode = StatusCodes.Status304NotModified;
            return;
        }

        if (status != StatusCodes.Status200OK)
        {
            response.Headers.Location = links.Item(collectionId, id);
        }

        (response.StatusCode, response.ContentType) = (status, MediaTypes.GeoJson);
        links.WriteItem(response.BodyWriter, Encoding.UTF8.GetBytes(document), collectionId, id);
        await response.BodyWriter.FlushAsync(httpContext.RequestAborted);
    }
}
