using Catalog.Tests.Support;
using Xunit.Sdk;

namespace Catalog.Portal.Tests.Support;

public sealed class VisitTests
{
    [Fact]
    public async Task A_console_error_or_a_request_elsewhere_fails_the_visit()
    {
        // This visit may go only under /portal/, so the page's calls to the API count as leaving.
        var visit = await Visit.OpenAsync(new Uri((await TestCatalog.SharedAsync()).Url, "portal/"), "#/fields");
        await Expect(visit.Text("The catalog is not answering")).ToBeVisibleAsync();
        await visit.Page.EvaluateAsync("console.error('Something broke')");

        var failure = await Assert.ThrowsAsync<TrueException>(() => visit.DisposeAsync().AsTask());

        Assert.Contains("A request left the service", failure.Message);
        Assert.Contains("Something broke", failure.Message);
    }
}
