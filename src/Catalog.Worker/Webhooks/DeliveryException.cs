namespace Catalog.Worker.Webhooks;

/// <summary>A try failed. The message is shown and logged, so it holds nothing of the URL or of the answer's body.</summary>
internal sealed class DeliveryException(string message) : Exception(message)
{
    /// <summary>Whether the receiver wants no more messages.</summary>
    public bool IsFinal { get; init; }

    /// <summary>How long the receiver asked to be left alone.</summary>
    public TimeSpan? RetryAfter { get; init; }
}
