using System.Text.Json.Nodes;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Tests.Fetching;

public class UrlSecretsTests
{
    private static readonly UrlSecrets Secrets =
        UrlSecrets.LikelyOf(new Uri("https://a.test/items?bbox=1,2,3,4&access_token=ab%2Bcd%2F12345&apikey=k1&lang=en"));

    [Theory]
    [InlineData("https://a.test/m.tif?access_token=ab%2Bcd%2F12345", "https://a.test/m.tif")]
    [InlineData("https://a.test/m.tif?access_token=ab+cd/12345#band", "https://a.test/m.tif#band")]
    [InlineData("https://a.test/m.tif?v=2&t=ab%2bcd%2f12345&lang=en", "https://a.test/m.tif?v=2&lang=en")]
    [InlineData("https://a.test/view?url=m.tif%3Faccess_token%3Dab%252Bcd%252F12345&z=1", "https://a.test/view?z=1")]
    [InlineData("https://a.test/k1.tif?apikey=k1&id=k1", "https://a.test/k1.tif?id=k1")]
    [InlineData("Is it clear? Yes && no", "Is it clear? Yes && no")]
    public void A_token_is_taken_out_however_the_api_spells_it_and_nothing_else_is(string text, string clean) =>
        Assert.Equal(clean, Secrets.RemoveFrom(text));

    [Fact]
    public void Every_address_in_an_item_is_cleaned_and_its_origin_noted()
    {
        var item = JsonNode.Parse(
            """{"assets": {"m": {"alternate": {"b": {"href": "https://b.test/m?apikey=k1"}}}}, "see": ["/m?apikey=k1", null]}""");
        var origins = new HashSet<string>();

        Secrets.RemoveFrom(item, origins);

        Assert.Equal(
            """{"assets":{"m":{"alternate":{"b":{"href":"https://b.test/m"}}}},"see":["/m",null]}""", item!.ToJsonString());
        Assert.Equal(["https://b.test"], origins);
    }

    [Fact]
    public void What_is_taken_out_of_an_address_can_be_put_back()
    {
        var random = new Random(12);
        for (var round = 0; round < 200; round++)
        {
            var token = new string(random.GetItems("abXY09+/=&?%# é".AsSpan(), random.Next(1, 30)));
            var address = new Uri($"https://a.test/m.tif?v=%7B{round}%7D&token={Uri.EscapeDataString(token)}");
            var secrets = UrlSecrets.LikelyOf(address);

            var clean = secrets.RemoveFrom(address.AbsoluteUri);

            Assert.Equal($"https://a.test/m.tif?v=%7B{round}%7D", clean);
            Assert.Equal(address.AbsoluteUri, secrets.AddTo(new Uri(clean)).AbsoluteUri);
        }
    }
}
