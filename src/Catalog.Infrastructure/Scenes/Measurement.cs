using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Catalog.Domain.Quality;
using Catalog.Domain.Rasters;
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
    public string State { get; private set; } = SceneStatus.Pending;

    public string? Error { get; private set; }

    /// <summary>Attempts that have begun and not ended, because they are under way or their worker died.</summary>
    public int Attempts { get; private set; }

    /// <summary>The inputs that the state refers to.</summary>
    public string InputsHash { get; private set; } = "";

    /// <summary>
    /// The method and the collection's settings at the last attempt. When either has moved on, the result is stale.
    /// </summary>
    public string? MethodVersion { get; set; }

    public string? SettingsHash { get; set; }

    /// <summary><see cref="Findings"/> as JSON.</summary>
    public string? Result { get; private set; }

    /// <summary>The source in whose line a download waits. Empty for other places, and for other steps.</summary>
    public string SourceName { get; set; } = "";

    /// <summary>An attempt that finds this changed has been overtaken.</summary>
    public DateTime UpdatedAt { get; private set; }

    /// <summary>Has the step start again when its scene is saved, even with the same inputs. It is not stored.</summary>
    public bool IsRetryAsked { get; set; }

    public void Restart(string inputsHash, DateTime now)
    {
        InputsHash = inputsHash;
        IsRetryAsked = false;
        MoveTo(SceneStatus.Pending, error: null, now);
    }

    public void Succeed(Findings findings, DateTime now)
    {
        Result = findings.ToJson();
        MoveTo(SceneStatus.Done, error: null, now);
    }

    /// <summary>Adds to what a result says of its files. The step keeps its state, and no attempt is overtaken.</summary>
    public void Amend(string result) => Result = result;

    public void Fail(string error, DateTime now) => MoveTo(SceneStatus.Failed, error, now);

    private void MoveTo(string state, string? error, DateTime now)
    {
        State = state;
        Error = error;
        Attempts = 0;

        // The time must change, to the microsecond that PostgreSQL keeps, whatever this machine's clock says.
        var earliest = DateTime.SpecifyKind(UpdatedAt, DateTimeKind.Utc).AddMicroseconds(1);
        UpdatedAt = now > earliest ? now : earliest;
    }
}

/// <summary>What a step adds to its scene's Item.</summary>
internal sealed record Findings
{
    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    /// <summary>The <c>quality:</c> properties.</summary>
    public JsonObject Properties { get; init; } = [];

    /// <summary>Further members of our own assets, by asset name: <c>proj:</c> fields, for one.</summary>
    public Dictionary<string, JsonObject> Assets { get; init; } = [];

    /// <summary>The bands of our own rasters, by asset name.</summary>
    public Dictionary<string, List<BandFacts>> Bands { get; init; } = [];

    /// <summary>A GeoJSON footprint, used when the Item has none.</summary>
    public JsonNode? Footprint { get; init; }

    /// <summary>Only the cloud step has one.</summary>
    public CloudBasis? Basis { get; init; }

    public static Findings Parse(string json) => JsonSerializer.Deserialize<Findings>(json, Format)!;

    public string ToJson() => JsonSerializer.Serialize(this, Format);
}

internal sealed class MeasurementMapping : IEntityTypeConfiguration<Measurement>
{
    public void Configure(EntityTypeBuilder<Measurement> builder)
    {
        builder.ToTable("measurements").HasKey(measurement => new { measurement.SceneKey, measurement.Step });
        builder.Ignore(measurement => measurement.IsRetryAsked);
        builder.HasIndex(measurement => measurement.UpdatedAt).HasFilter("state = 'pending'");
        builder.HasIndex(measurement => new { measurement.SourceName, measurement.SceneKey })
            .HasFilter("state = 'pending' AND step = 'fetch'");
        builder.Property(measurement => measurement.SourceName).HasDefaultValue("");
        builder.Property(measurement => measurement.Result).HasColumnType("json");
    }
}
