namespace Catalog.Domain.Estimating;

/// <summary>Why an estimate may be far off, as users read it.</summary>
internal static class EstimateDoubts
{
    public const string SnowOrSand = "Much of the image is bright, and without infrared bands snow and sand look like cloud.";
    public const string Snow = "Much of the image is white, and without a short-wave infrared band snow looks like cloud.";
    public const string Ice = "Much of what was taken for cloud is as dark in the short-wave infrared as snow is.";
    public const string Borderline = "Much of the image is on the border between cloud and clear, as haze and thin cloud are.";
    public const string Scale = "The reflectance scale is not stated, or the pixels contradict it.";
    public const string SunUnknown = "The sun's elevation is not stated: send the product's metadata.";
    public const string SunLow = "The sun is too low for reflectance to be told.";
    public const string OneBand = "One band cannot tell cloud from bright ground.";
    public const string UnnamedBands = "Nothing tells which bands the file holds: give them descriptions such as red and nir.";
    public const string AssumedOrder = "The bands have no descriptions, so the sensor's usual order was assumed.";
    public const string OtherGround = "A band was left out, because its file covers other ground than the green band's.";
}
