using Catalog.Infrastructure.SavedSearches;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Catalog.Infrastructure.Webhooks;

/// <summary>Where a saved search's new matches are posted, and how far the posting has got.</summary>
internal sealed class Webhook
{
    public required string SearchId { get; init; }

    /// <summary>May hold a token, so it is shown only through <see cref="WebhookAddress.Shown"/>.</summary>
    public required string Url { get; init; }

    /// <summary>Kept as it is, since signing needs it.</summary>
    public required byte[] Secret { get; init; }

    /// <summary>The catalog's address for links. A worker has no request to take it from.</summary>
    public required string CatalogUrl { get; init; }

    /// <summary>
    /// Changes whenever a worker claims the webhook or an admin sets it again. A worker that holds an older one can save nothing.
    /// </summary>
    public Guid Claim { get; init; }

    /// <summary>A <see cref="PollCursor"/> of its own. Null starts from the first scene.</summary>
    public string? Cursor { get; set; }

    /// <summary>Whether it is still noting the matches that were there before it, which are not posted.</summary>
    public bool IsStarting { get; set; }

    public string? MessageId { get; set; }

    /// <summary>The body that is being posted. It is saved first, so that every try sends the same bytes under one id.</summary>
    public string? Message { get; set; }

    /// <summary>It stays due until a turn ends, and so outlives a killed worker. Null if it is disabled.</summary>
    public DateTime? NextTryAt { get; set; }

    public DateTime? LastDeliveryAt { get; private set; }

    /// <summary>Failed tries in a row.</summary>
    public int Failures { get; private set; }

    public string? LastError { get; private set; }

    public DateTime? LastErrorAt { get; private set; }

    public void NoteDelivery(DateTime now)
    {
        MessageId = null;
        Message = null;
        LastDeliveryAt = now;
        ClearError();
    }

    public void NoteFailure(string cause, DateTime now, DateTime? nextTry)
    {
        Failures++;
        LastError = cause;
        LastErrorAt = now;
        NextTryAt = nextTry;
    }

    public void ClearError()
    {
        Failures = 0;
        LastError = null;
        LastErrorAt = null;
    }
}

/// <summary>A scene that is no longer news to a webhook, however often it is edited or measured again.</summary>
internal sealed class KnownMatch
{
    public required string SearchId { get; init; }

    /// <summary>Not a foreign key, which would slow the deletion of every scene. Keys are never used twice.</summary>
    public long SceneKey { get; init; }
}

internal sealed class WebhookMapping : IEntityTypeConfiguration<Webhook>, IEntityTypeConfiguration<KnownMatch>
{
    public void Configure(EntityTypeBuilder<Webhook> builder)
    {
        builder.ToTable("webhooks").HasKey(hook => hook.SearchId);
        builder.HasOne<SavedSearch>().WithOne().HasForeignKey<Webhook>(hook => hook.SearchId);
        builder.Property(hook => hook.SearchId).UseCollation("C");
        builder.Property(hook => hook.Claim).IsConcurrencyToken();
    }

    public void Configure(EntityTypeBuilder<KnownMatch> builder)
    {
        builder.ToTable("webhook_matches").HasKey(match => new { match.SearchId, match.SceneKey });
        builder.HasOne<Webhook>().WithMany().HasForeignKey(match => match.SearchId);
        builder.Property(match => match.SearchId).UseCollation("C");
    }
}
