using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Catalog.Domain.Quality;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Scenes;

/// <summary>Job: do one pending step of a scene.</summary>
internal sealed record MeasureScene(long SceneKey, string Step);

/// <summary>
/// One step of measuring one scene: its state, and its last good result, which a later failure leaves standing.
/// </summary>
internal sealed class Measurement
{
    public long SceneKey { get; private set; }

    /// <summary>The step's name.</summary>
    public required string Step { get; init; }

    /// <summary>Pending, done or failed, as in <see cref="SceneStatus"/>.</summary>
    public string State { get; set; } = SceneStatus.Pending;

    public string? Error { get; set; }

    /// <summary>
    /// Runs that began and never ended. It is counted before decoding, so a file that kills its worker is found out.
    /// </summary>
    public int Attempts { get; set; }

    /// <summary>The inputs that the state refers to. A job that finds it changed has been overtaken.</summary>
    public string InputsHash { get; set; } = "";

    /// <summary>
    /// The method and the collection's settings at the last run. When either has moved on, the result is stale.
    /// </summary>
    public string? MethodVersion { get; set; }

    public string? SettingsHash { get; set; }

    /// <summary><see cref="Findings"/> as JSON.</summary>
    public string? Result { get; set; }

    public DateTime UpdatedAt { get; set; }
}

/// <summary>What a step adds to its scene's Item.</summary>
internal sealed record Findings
{
    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    /// <summary>The <c>quality:</c> properties.</summary>
    public JsonObject Properties { get; init; } = [];

    /// <summary>Further members of our own assets, by asset name: <c>proj:</c> fields, for one.</summary>
    public Dictionary<string, JsonObject> Assets { get; init; } = [];

    /// <summary>A GeoJSON footprint, used when the Item has none.</summary>
    public JsonNode? Footprint { get; init; }

    public static Findings Parse(string json) => JsonSerializer.Deserialize<Findings>(json, Format)!;

    public string ToJson() => JsonSerializer.Serialize(this, Format);
}

internal sealed class MeasurementMapping : IEntityTypeConfiguration<Measurement>
{
    public void Configure(EntityTypeBuilder<Measurement> builder)
    {
        builder.ToTable("measurements").HasKey(measurement => new { measurement.SceneKey, measurement.Step });
        builder.HasIndex(measurement => measurement.UpdatedAt).HasFilter("state = 'pending'");
        builder.Property(measurement => measurement.Result).HasColumnType("json");
    }
}
