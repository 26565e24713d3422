using System.Text;
using Catalog.Domain;
using Catalog.Domain.Imaging.Perceived;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Csv;

namespace Catalog.Infrastructure.Imaging;

/// <summary>A table of people's ratings of scenes: a row for each scene, or a row for each scene and rater.</summary>
internal sealed class Ratings
{
    public const int MaxBytes = 16 << 20;
    public const int MaxScenes = 20_000;

    private const string Name = "ratings";

    private static readonly string[] IdColumns = ["scene id", "item id", "image id", "scene", "item", "image", "id"];
    private static readonly string[] RatingColumns = ["rating", "score", "mos", "mean rating", "mean score"];
    private static readonly string[] SpreadColumns = ["sigma", "std", "sd", "stdev", "std dev", "standard deviation"];

    private readonly ILookup<string, CsvRow> _rows;
    private readonly string _rating;
    private readonly string? _spread;
    private readonly (double Worst, double Best) _scale;

    /// <param name="scale">The worst and the best rating that could be given. They become 1 and 5.</param>
    public Ratings(ReadOnlySpan<byte> file, (double Worst, double Best) scale, Encoding? codePage = null)
    {
        if (!double.IsFinite(scale.Best - scale.Worst) || scale.Best == scale.Worst)
        {
            throw new InputException("best", "The worst and the best rating must be two different numbers.");
        }

        var table = CsvTable.Read(file, Name, [.. IdColumns, .. RatingColumns, .. SpreadColumns], codePage);
        if (table.OtherSheets is [var other, ..])
        {
            throw new InputException(
                Name, $"Besides {table.Name}, the sheet {Quoting.Quote(other)} holds such columns. Hide or remove one of them.");
        }

        var id = table.Find(IdColumns) ?? throw Missing("the scene's id", IdColumns);
        (_rating, _spread) = (table.Find(RatingColumns) ?? throw Missing("the rating", RatingColumns), table.Find(SpreadColumns));
        _scale = scale;
        foreach (var row in table.Rows)
        {
            row.CheckWidth();
            if (row[id] is null && row.Value(_rating) is not null)
            {
                throw new InputException(Name, $"{row.Place} has a rating but no scene id.");
            }
        }

        _rows = table.Rows.Where(row => row[id] is not null).ToLookup(row => row[id]!, StringComparer.Ordinal);

        // In a fixed order, so that the folds do not depend on how the sheet was sorted.
        SceneIds = _rows.Count <= MaxScenes
            ? [.. _rows.Select(scene => scene.Key).Order(StringComparer.Ordinal)]
            : throw new TooLargeException(Name, $"The ratings name more than {MaxScenes:N0} scenes, which is the limit.");
    }

    public IReadOnlyList<string> SceneIds { get; }

    /// <summary>
    /// The mean of a scene's ratings and their spread, on the scale 1 to 5. Null if its rating cells are empty.
    /// </summary>
    public RatedScene? Of(string sceneId, Attributes attributes)
    {
        var rows = _rows[sceneId].Where(row => row.Value(_rating) is not null).ToList();
        if (rows.Count == 0)
        {
            return null;
        }

        var stretch = (MosWeights.Best - MosWeights.Worst) / (_scale.Best - _scale.Worst);
        var scores = rows.ConvertAll(row => MosWeights.Worst + (Rating(row) - _scale.Worst) * stretch);
        var mean = scores.Average();
        var deviation = rows is [var only]
            ? Spread(only) * Math.Abs(stretch)
            : Math.Sqrt(scores.Sum(score => (score - mean) * (score - mean)) / (scores.Count - 1));
        return new(attributes, mean, deviation);
    }

    private static InputException Missing(string what, string[] names) =>
        new(Name, $"The ratings need a column for {what}, named one of: {string.Join(", ", names)}.");

    private double Rating(CsvRow row)
    {
        var rating = row.Number(_rating)!.Value;
        return (rating - _scale.Worst) * (rating - _scale.Best) <= 0 ? rating : throw new InputException(
            Name,
            $"{row.Place} has the rating {Quoting.Quote(row[_rating]!)}, outside the scale {_scale.Worst} to {_scale.Best}. "
            + "For another scale, give the parameters worst and best.");
    }

    private double? Spread(CsvRow row) =>
        row.Number(_spread) is var spread and not < 0
            ? spread
            : throw new InputException(Name, $"{row.Place} has a negative deviation.");
}
