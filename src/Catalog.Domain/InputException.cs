namespace Catalog.Domain;

/// <summary>
/// Input that cannot be used, with a cause its sender can act on. Trying again unchanged cannot help, so the API answers 400,
/// a worker marks the scene failed, and the command line prints the message.
/// </summary>
/// <param name="field">The parameter, property or file at fault.</param>
/// <param name="message">One or two sentences that stand alone: what is wrong, and what would be right.</param>
public class InputException(string field, string message, Exception? cause = null) : Exception(message, cause)
{
    public string Field { get; } = field;
}
