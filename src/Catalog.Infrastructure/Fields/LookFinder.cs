using System.Text.Json.Nodes;
using Catalog.Domain;
using Catalog.Domain.Estimating;
using Catalog.Domain.Fields;
using Catalog.Domain.Geo;
using Catalog.Domain.Quality;
using Catalog.Domain.Search;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Search;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using Npgsql;

namespace Catalog.Infrastructure.Fields;

/// <param name="ByField">Each field's looks, oldest first.</param>
/// <param name="ScenesWithoutMask">Scenes over the fields that could not be looked at: pending, failed or with no mask.</param>
internal sealed record FoundLooks(IReadOnlyList<List<Look>> ByField, int ScenesWithoutMask);

/// <summary>
/// Finds every pass over some fields. A scene's tiles are read and decoded once, however many fields lie on them.
/// </summary>
internal sealed class LookFinder(SearchDatabase database, MaskStore masks, TimeProvider time)
{
    private const int MaxScenes = 20_000;
    private const int MaxPairs = 1_000_000;
    private const int ScenesPerRead = 500;
    private const double CellsPerDegree = 10;

    private static readonly TimeSpan MaxTime = TimeSpan.FromSeconds(30);

    /// <summary>
    /// The properties that a report needs of a scene, as one JSON object. This unpacks the stored ones only once.
    /// </summary>
    private static readonly string PropertiesSql = $"""
        (SELECT jsonb_strip_nulls(to_jsonb(p))::text FROM jsonb_to_record(s.properties)
         AS p("{QualityProperties.Warnings}" jsonb,
              "{QualityProperties.Estimated}" text, "{QualityProperties.EstimateConfidence}" text,
              {string.Join(", ", Processing.Properties.Select(name => $"\"{name}\" text"))}))
        """;

    /// <param name="search">Which scenes count. Its area is not used, and its period is the calendar's.</param>
    public async Task<FoundLooks> FindAsync(
        IReadOnlyList<FieldShape> fields, SceneSearch search, ReportCalendar calendar, CancellationToken cancellation)
    {
        var started = time.GetTimestamp();
        var scenes = await ScenesOverAsync(fields, search, calendar, cancellation);
        var looks = fields.Select(_ => new List<Look>()).ToList();
        var unread = new HashSet<long>(scenes.Keys);
        var passes = Look.Passes([.. scenes.Values.Select(scene => scene.Ref)]);
        var passOf = passes.SelectMany(pass => pass, (pass, scene) => (scene.Key, pass)).ToDictionary();
        IEnumerable<PixelWindow> WindowsOf(long key, MaskGrid grid) =>
            scenes[key].Fields.SelectMany(field => fields[field].WindowsOn(grid));

        // Masks arrive pass by pass, and are let go once their pass is complete.
        var pass = new List<(SceneOverFields Scene, SceneMask Mask)>();
        foreach (var keys in passes.SelectMany(members => members, (_, scene) => scene.Key).Chunk(ScenesPerRead))
        {
            await foreach (var (key, mask) in masks.ReadAsync(keys, WindowsOf, cancellation))
            {
                if (pass.Count > 0 && passOf[key] != passOf[pass[0].Scene.Ref.Key])
                {
                    AddLooks(pass, fields, looks);
                    pass.Clear();
                }

                pass.Add((scenes[key], mask));
                unread.Remove(key);
                if (time.GetElapsedTime(started) > MaxTime)
                {
                    throw TooMuch($"takes more than {MaxTime.TotalSeconds} seconds");
                }
            }
        }

        AddLooks(pass, fields, looks);
        return new FoundLooks(
            looks, unread.Select(key => scenes[key]).Count(
                scene => scene.Fields.Any(i => scene.Footprint.Intersects(fields[i].Geometry))));
    }

    private static void AddLooks(
        List<(SceneOverFields Scene, SceneMask Mask)> pass, IReadOnlyList<FieldShape> fields, List<List<Look>> looks)
    {
        var masksByKey = pass.ToDictionary(member => member.Scene.Ref.Key, member => member.Mask);
        var scenesByField = pass.SelectMany(member => member.Scene.Fields, (member, field) => (Field: field, member.Scene.Ref))
            .GroupBy(pair => pair.Field, pair => pair.Ref);
        foreach (var scenes in scenesByField)
        {
            if (Look.Of(fields[scenes.Key], scenes, masksByKey) is { } look)
            {
                looks[scenes.Key].Add(look);
            }
        }
    }

    private async Task<Dictionary<long, SceneOverFields>> ScenesOverAsync(
        IReadOnlyList<FieldShape> fields, SceneSearch search, ReportCalendar calendar, CancellationToken cancellation)
    {
        var parts = fields.SelectMany((field, i) => BoxesOf(field.Geometry).Select(box => (Box: box, Field: i))).ToList();
        var index = new STRtree<int>();
        parts.ForEach(part => index.Insert(part.Box, part.Field));

        return await database.QueryAsync(
            search with { Area = CellsOver(parts.Select(part => part.Box)), Period = calendar.PeriodToSearch },
            (session, sql) => ReadScenesAsync(session, sql, index, calendar),
            cancellation);
    }

    private static async Task<Dictionary<long, SceneOverFields>> ReadScenesAsync(
        SearchSession session, SceneSql sql, STRtree<int> fieldIndex, ReportCalendar calendar)
    {
        var scenes = new Dictionary<long, SceneOverFields>();
        var rows = 0;
        var pairs = 0;
        void Add(NpgsqlDataReader row)
        {
            var scene = SceneOf(row, calendar);
            var footprint = row.GetFieldValue<Geometry>(5);
            int[] fields = [.. BoxesOf(footprint).SelectMany(fieldIndex.Query).Distinct()];
            if (calendar.Includes(scene, row.GetDateTime(6)))
            {
                scenes[scene.Key] = new SceneOverFields(scene, footprint, fields);
                pairs += fields.Length;
            }

            rows++;
            if (pairs > MaxPairs || rows > MaxScenes)
            {
                throw TooMuch($"needs more than {MaxScenes:N0} scenes or {MaxPairs:N0} pairs of a field and a scene");
            }
        }

        await session.ReadAsync(
            $"""
            SELECT s.key, s.collection_id, s.id, s.start_time, {PropertiesSql}, s.footprint, s.end_time
            FROM scenes s WHERE {sql.Where(withAoi: false)} LIMIT {MaxScenes + 1}
            """,
            Add);
        return scenes;
    }

    private static SceneRef SceneOf(NpgsqlDataReader row, ReportCalendar calendar)
    {
        var properties = JsonNode.Parse(row.GetString(4));
        var id = row.GetString(2);
        var scene = new SceneRef(row.GetInt64(0), row.GetString(1), id, row.GetDateTime(3), properties.StringAt("platform"));
        var warnings = properties.ArrayAt(QualityProperties.Warnings).Select(code => code.ToString()).ToList();
        if (row.GetDateTime(6) - row.GetDateTime(3) > TimeSpan.FromDays(1))
        {
            warnings.Add(QualityWarnings.SpansDays);
        }

        // An estimate of release 1.0.0 has no confidence, and took snow for cloud.
        if (properties.StringAt(QualityProperties.Estimated) == "true"
            && properties.StringAt(QualityProperties.EstimateConfidence) != EstimatedMask.High)
        {
            warnings.Add(QualityWarnings.EstimateUncertain);
        }

        return scene with
        {
            Date = calendar.DateOf(scene),
            Processing = Processing.Of(id, name => properties.StringAt(name)),
            Warnings = warnings,
        };
    }

    private static IEnumerable<Envelope> BoxesOf(Geometry geometry) =>
        Footprints.Parts(geometry).Select(part => part.EnvelopeInternal);

    /// <summary>A coarse area for the index to search: a thousand fields make a shape of a few corners.</summary>
    private static Geometry CellsOver(IEnumerable<Envelope> boxes)
    {
        static double Below(double degrees) => Math.Floor(degrees * CellsPerDegree) / CellsPerDegree;
        static double Above(double degrees) => Math.Ceiling(degrees * CellsPerDegree) / CellsPerDegree;

        var cells = boxes.Select(box => new Envelope(Below(box.MinX), Above(box.MaxX), Below(box.MinY), Above(box.MaxY)))
            .Distinct();
        return Footprints.Union(cells.Select(GeoJson.Factory.ToGeometry));
    }

    private static InputException TooMuch(string cause) =>
        new(
            "datetime",
            $"This report {cause}, which is the limit. Narrow the datetime or the collections, or ask for fewer fields.");

    /// <param name="Fields">The fields that may lie on the scene, as indexes.</param>
    private sealed record SceneOverFields(SceneRef Ref, Geometry Footprint, int[] Fields);
}
