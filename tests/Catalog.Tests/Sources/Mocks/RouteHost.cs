using Catalog.Tests.Fetching;
using Microsoft.AspNetCore.Http;

namespace Catalog.Tests.Sources.Mocks;

/// <summary>A service that one function makes, such as a token route or a login page.</summary>
internal sealed class RouteHost(LoopbackServer server, string path, Func<HttpRequest, Reply> answer) : MockHost(server, path)
{
    protected override async Task<Reply> AnswerAsync(HttpRequest request)
    {
        if (request.HasFormContentType)
        {
            await request.ReadFormAsync();
        }

        return answer(request);
    }
}
