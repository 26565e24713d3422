using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using Catalog.Api.OpenApi;
using Catalog.Domain;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Access;
using Catalog.Infrastructure.Database;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Catalog.Api.Access;

internal sealed record KeyRequest(string? Name, string? Scope);

internal sealed record KeyView(string Name, string Scope, DateTime CreatedAt)
{
    /// <summary>The secret, which is shown once, when the key is made.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Key { get; init; }

    public static KeyView Of(ApiKey key) => new(key.Name, key.Scope.ToLowerInvariant(), key.CreatedAt);
}

internal sealed record CurrentKey(string Name, KeyScope Scope);

internal sealed record KeyList(IEnumerable<KeyView> Keys);

internal static partial class KeysApi
{
    public static void MapKeys(this IEndpointRouteBuilder app)
    {
        var keys = app.MapGroup("/keys").WithTags("Keys").WithSchemas(KeySchemas.AddTo).Requires(KeyScope.Admin);
        keys.MapGet("", ListAsync).WithName("listKeys").WithSummary("The named keys, without their secrets");
        keys.MapPost("", CreateAsync)
            .WithName("createKey")
            .WithSummary("Make a key with the scope read, write or admin; its secret is shown only now")
            .WithJsonExample("""{"name": "ingest", "scope": "write"}""");
        keys.MapDelete("/{name}", RevokeAsync).WithName("revokeKey").WithSummary("Revoke a key");
        keys.MapGet("/current", Current)
            .WithName("getCurrentKey")
            .Requires(KeyScope.Read)
            .WithSummary("The name and scope of the key that is sent");
    }

    private static Results<Ok<CurrentKey>, ProblemHttpResult> Current(HttpContext context) =>
        Caller.Of(context) is { Name: not Caller.Anonymous } caller
            ? TypedResults.Ok(new CurrentKey(caller.Name, caller.Scope))
            : AccessControl.Challenge(context);

    private static async Task<Ok<KeyList>> ListAsync(CatalogDb db, CancellationToken cancellation)
    {
        var keys = await db.Set<ApiKey>().AsNoTracking().OrderBy(key => key.Name).ToListAsync(cancellation);
        return TypedResults.Ok(new KeyList(keys.Select(KeyView.Of)));
    }

    private static async Task<Created<KeyView>> CreateAsync(
        KeyRequest request, CatalogDb db, KeyRing keys, TimeProvider time, HttpResponse response)
    {
        var secret = ApiKey.NewSecret();
        var key = new ApiKey
        {
            Name = ReadName(request.Name),
            Scope = $"{ReadScope(request.Scope)}",
            Hash = ApiKey.HashOf(secret),
            CreatedAt = time.GetUtcNow().UtcDateTime,
        };
        db.Add(key);
        try
        {
            await db.SaveChangesAsync(response.HttpContext.RequestAborted);
        }
        catch (DbUpdateException error)
            when (error.InnerException is PostgresException { SqlState: PostgresErrorCodes.UniqueViolation })
        {
            throw new ConflictException("name", $"There is a key named '{key.Name}' already.");
        }

        keys.Remember(key);
        response.Headers.CacheControl = "no-store";
        return TypedResults.Created((string?)null, KeyView.Of(key) with { Key = secret });
    }

    private static async Task<NoContent> RevokeAsync(string name, CatalogDb db, CancellationToken cancellation) =>
        Name().IsMatch(name) && await db.Set<ApiKey>().Where(key => key.Name == name).ExecuteDeleteAsync(cancellation) > 0
            ? TypedResults.NoContent()
            : throw new NotFoundException("name", $"There is no key named {Quoting.Quote(name)}.");

    private static string ReadName(string? name)
    {
        if (name is Caller.Main or Caller.Anonymous)
        {
            throw new InputException("name", $"The name '{name}' is reserved.");
        }

        if (name is null || !Name().IsMatch(name))
        {
            throw new InputException("name", "A key's name is a letter or digit, then up to 63 of those and . _ @ -");
        }

        return name;
    }

    private static KeyScope ReadScope(string? scope) => scope?.ToLowerInvariant() switch
    {
        "read" => KeyScope.Read,
        "write" => KeyScope.Write,
        "admin" => KeyScope.Admin,
        _ => throw new InputException("scope", "scope must be read, write or admin."),
    };

    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9._@-]{0,63}\z")]
    private static partial Regex Name();
}
