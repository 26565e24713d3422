using Catalog.Domain.Fields;

namespace Catalog.Infrastructure.Tiles;

/// <summary>A scene's stored mask, before any of its runs are read.</summary>
/// <param name="MeasuredAt">When the cloud step last changed, as it does whenever the mask is replaced.</param>
internal sealed record PlacedMask(long SceneKey, DateTime MeasuredAt, MaskGrid Grid, byte[] Directory);
