using System.Text.Json.Nodes;

namespace Catalog.Domain.Imaging.Pixels;

/// <summary>A finite number, or the reason why there is none.</summary>
public readonly record struct Score
{
    public const string NothingValid = "The image has no valid pixels.";

    private Score(double? value, string? reason) => (Value, Reason) = (value, reason);

    public double? Value { get; }

    public string? Reason { get; }

    public static implicit operator Score(double value) =>
        double.IsFinite(value) ? new(value, null) : Undefined("The pixel values are too large to compute with.");

    public static Score Undefined(string reason) => new(null, reason);

    public static Score Of(double? value, string reasonIfNull) => value is { } number ? number : Undefined(reasonIfNull);

    public static string TooSmall(int side) => $"The image is too small: each side must be at least {side} pixels.";

    /// <summary>The scores by name, and under <c>reasons</c> why each null one is null.</summary>
    public static JsonObject ToJson(IEnumerable<(string Name, Score Score)> scores)
    {
        JsonObject json = [], reasons = [];
        foreach (var (name, score) in scores)
        {
            json[name] = score.Value;
            if (score.Reason is not null)
            {
                reasons[name] = score.Reason;
            }
        }

        json["reasons"] = reasons;
        return json;
    }
}
