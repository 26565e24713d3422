using Catalog.Api.Http;
using Catalog.Domain.Fields;
using Catalog.Infrastructure.Fields;

namespace Catalog.Api.Fields;

/// <param name="Lead">The cells before those of the look.</param>
internal readonly record struct LookRow(object?[] Lead, Look Look);

/// <summary>A report that has a look in each row.</summary>
internal sealed class LookTable(string name, string[] leadColumns, IEnumerable<LookRow> rows)
{
    private static readonly string[] Columns =
    [
        "date", "datetime", "collection", "scene", "other_scenes",
        "clear_percent", "cloud_percent", "shadow_percent", "snow_percent", "covered_percent", "superseded_scenes", "warnings",
        "href",
    ];

    public static object[] NamesOf(IEnumerable<SceneRef> scenes) =>
        ListOf(scenes.Select(scene => $"{scene.Collection}/{scene.Id}"));

    public static object[] ListOf(IEnumerable<string> texts) => [.. texts.Distinct()];

    /// <param name="bands">Adds a column with the bands of each look's main scene.</param>
    public async Task<ReportResult> ToResultAsync(
        ReportInput input, Links links, BandLinks? bands, CancellationToken cancellation)
    {
        if (bands is null)
        {
            return new ReportResult(name, input, [.. leadColumns, .. Columns], rows.Select(row => CellsOf(row, links)));
        }

        var found = await bands.ReadAsync([.. rows.Select(row => row.Look.Scenes[0].Key)], cancellation);
        var withBands = rows.Select(object?[] (row) => [.. CellsOf(row, links), found.GetValueOrDefault(row.Look.Scenes[0].Key)]);
        return new ReportResult(name, input, [.. leadColumns, .. Columns, "bands"], withBands);
    }

    private static object?[] CellsOf(LookRow row, Links links)
    {
        var (lead, look) = row;
        var scene = look.Scenes[0];
        return
        [
            .. lead, look.Date, look.Time, scene.Collection, scene.Id, NamesOf(look.Scenes.Skip(1)),
            look.Shares.Clear, look.Shares.Cloud, look.Shares.Shadow, look.Shares.Snow, look.Shares.Covered,
            NamesOf(look.Superseded), ListOf(look.Warnings), links.Item(scene.Collection, scene.Id),
        ];
    }
}
