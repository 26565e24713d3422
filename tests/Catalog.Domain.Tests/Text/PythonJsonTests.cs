using Catalog.Domain.Text;

namespace Catalog.Domain.Tests.Text;

public class PythonJsonTests
{
    [Theory]
    [InlineData("""{"nodata": NaN, "mean": NaN}""", """{"nodata": "nan", "mean": null}""")]
    [InlineData("""{"nodatavals": [Infinity, -Infinity]}""", """{"nodatavals": ["inf", "-inf"]}""")]
    [InlineData("""{"a": "NaN \" NaN \\", "b": [1, -Infinity]}""", """{"a": "NaN \" NaN \\", "b": [1, null]}""")]
    [InlineData("""{/* 5" */ "a": NaN, "b": "NaN"}""", """{/* 5" */ "a": null, "b": "NaN"}""")]
    [InlineData("""{"a": NaNa, "b": "cut NaN""", """{"a": NaNa, "b": "cut NaN""")]
    public void Only_bare_values_are_mended(string json, string mended) => Assert.Equal(mended, PythonJson.Mend(json));
}
