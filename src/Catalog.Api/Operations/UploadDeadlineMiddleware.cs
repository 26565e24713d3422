using Catalog.Infrastructure.Storage;

namespace Catalog.Api.Operations;

/// <summary>The sweep relies on this: a file that is old and has no row cannot belong to an upload in flight.</summary>
internal sealed class UploadDeadlineMiddleware(RequestDelegate next, TimeProvider time)
{
    public async Task InvokeAsync(HttpContext context)
    {
        using var deadline =
            context.Request.HasFormContentType ? new CancellationTokenSource(FileSweep.LongestUpload, time) : null;
        deadline?.Token.Register(context.Abort);
        await next(context);
    }
}
