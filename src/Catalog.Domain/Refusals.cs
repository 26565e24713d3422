namespace Catalog.Domain;

/// <summary>The input names something that does not exist. The API answers 404.</summary>
public sealed class NotFoundException(string field, string message) : InputException(field, message)
{
    public static NotFoundException Collection(string id) => new("collection", $"There is no collection '{id}'.");

    public static NotFoundException Scene(string collectionId, string id) =>
        new("id", $"There is no item '{id}' in collection '{collectionId}'.");
}

/// <summary>The input clashes with what is stored. The API answers 409.</summary>
public sealed class ConflictException(string field, string message) : InputException(field, message)
{
    public static ConflictException Scene(string collectionId, string id) =>
        new("id", $"Item '{id}' already exists in collection '{collectionId}'.");
}

/// <summary>The input is past a stated size limit. The API answers 413.</summary>
public sealed class TooLargeException(string field, string message) : InputException(field, message);
