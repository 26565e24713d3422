using System.Text;
using System.Text.Json;

namespace Catalog.Tests.Sources.Mocks;

/// <summary>What a mock answers.</summary>
internal sealed record Reply(int Status, string Type, byte[] Body)
{
    public string? Location { get; init; }

    public (string Name, string Value)? Header { get; init; }

    public static Reply Json(int status, object body) =>
        new(status, "application/json", JsonSerializer.SerializeToUtf8Bytes(body));

    public static Reply Html(int status, string title) =>
        new(status, "text/html", Encoding.UTF8.GetBytes($"<!DOCTYPE html><html><title>{title}</title></html>"));

    /// <summary>An error as S3 and Azure write it. Both repeat a part of the credentials in the details.</summary>
    public static Reply Xml(int status, string code, string message, string details = "") => new(
        status,
        "application/xml",
        Encoding.UTF8.GetBytes(
            $"<?xml version=\"1.0\"?>\n<Error><Code>{code}</Code><Message>{message}</Message>{details}</Error>"));

    public static Reply Redirect(int status, string location) => new(status, "text/plain", []) { Location = location };

    public static Reply TooMany(int seconds) =>
        Json(429, new { detail = "Too many requests" }) with { Header = ("Retry-After", $"{seconds}") };
}
