using Catalog.Domain.Quality;
using Catalog.Infrastructure.Database;
using Microsoft.EntityFrameworkCore;

namespace Catalog.Infrastructure.Following;

/// <summary>How far the scenes that a follow has found are measured.</summary>
/// <param name="WithoutMask">Scenes that have no mask in the source's places.</param>
internal sealed record SceneCounts(long Total, long Pending, long Done, long Failed, long WithoutMask);

/// <param name="Errors">The first few failed scenes, each with its cause.</param>
internal sealed record FollowProgress(SceneCounts Scenes, IReadOnlyList<string> Errors)
{
    private const int ErrorsShown = 5;

    public static async Task<FollowProgress> ReadAsync(string followId, CatalogDb db, CancellationToken cancellation)
    {
        var counts = await db.Database.SqlQuery<SceneCounts>(
            $"""
            SELECT count(*) AS total,
              count(*) FILTER (WHERE status = {SceneStatus.Pending}) AS pending,
              count(*) FILTER (WHERE status = {SceneStatus.Done}) AS done,
              count(*) FILTER (WHERE status = {SceneStatus.Failed}) AS failed,
              count(*) FILTER (WHERE status = {SceneStatus.None}) AS without_mask
            FROM followed_scenes f JOIN scenes s ON s.key = f.scene_key WHERE follow_id = {followId}
            """).SingleAsync(cancellation);
        var errors = db.Database.SqlQuery<string>(
            $"""
            SELECT s.id || ': ' || m.error AS "Value"
            FROM followed_scenes f JOIN measurements m USING (scene_key) JOIN scenes s ON s.key = f.scene_key
            WHERE follow_id = {followId} AND m.state = {SceneStatus.Failed} ORDER BY f.scene_key LIMIT {ErrorsShown}
            """);
        return new FollowProgress(counts, counts.Failed == 0 ? [] : await errors.ToListAsync(cancellation));
    }
}
