using Catalog.Domain;

namespace Catalog.Infrastructure;

/// <summary>The input names something private, and its sender showed no key. The API answers 401.</summary>
/// <param name="what">Begins a sentence, such as "The field set 'farm'".</param>
internal sealed class KeyNeededException(string what)
    : InputException("Authorization", $"{what} is private. Send a valid key, as 'Authorization: Bearer KEY'.");
