using System.Globalization;
using Catalog.Domain.Search.Cql2;
using Catalog.Domain.Text;

namespace Catalog.Domain.Search;

/// <summary>
/// Reads a text in <c>query</c> as the type of the property that it is compared with, since pystac-client sends every value of
/// its shorthand as text. For a property of no declared type, that is the type that it has in each Item.
/// </summary>
internal static class QueryText
{
    /// <summary>More than any zone and the length of a day can put between a time and the date that is written in it.</summary>
    private const int DaysOfMargin = 3;

    public static Operation Compare(string comparison, Property property, ValueKind kind, string text)
    {
        var asText = new Operation(comparison, property, new TextLiteral(text));
        var value = bool.TryParse(text, out bool flag) ? new BooleanLiteral(flag) : (Expression?)Number(text);
        return (kind, value) switch
        {
            (ValueKind.Number, NumberLiteral) or (ValueKind.Boolean, BooleanLiteral) => new(comparison, property, value),
            (ValueKind.Boolean, _) =>
                throw new InputException("query", $"{property} in query is true or false, not {Quoting.Quote(text)}."),
            (ValueKind.Any, not null) => new("or", asText, new Operation(comparison, property, value)),
            (ValueKind.Any, null) when TimeRange.TryParseMoment(text) is { } moment => TimeOrText(asText, property, moment),
            _ => asText,
        };
    }

    /// <summary>A whole number keeps its digits, which a double would round if it is a long id.</summary>
    private static NumberLiteral? Number(string text)
    {
        if (Int128.TryParse(text, CultureInfo.InvariantCulture, out var whole))
        {
            return new NumberLiteral(whole.ToString(CultureInfo.InvariantCulture));
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number)
                ? new NumberLiteral(number)
                : null;
    }

    /// <summary>One instant has many spellings, so a property that holds a time is compared as one, and others as text.</summary>
    private static Operation TimeOrText(Operation asText, Property property, TimeRange moment)
    {
        var asTime = new Operation(asText.Name, property, new TimeLiteral(moment));
        List<Expression> conditions =
            [new Operation("or", asTime, new Operation("and", new Operation("isnull", asTime), asText))];

        // These bounds change no answer. An index of the property holds its text, and can serve only them.
        int day = DateOnly.FromDateTime(moment.From!.Value).DayNumber;
        if (asText.Name is "=" or ">" or ">=" && day - DaysOfMargin >= 0)
        {
            conditions.Add(new Operation(">=", property, DateText(day - DaysOfMargin)));
        }

        if (asText.Name is "=" or "<" or "<=" && day + DaysOfMargin <= DateOnly.MaxValue.DayNumber)
        {
            conditions.Add(new Operation("<", property, DateText(day + DaysOfMargin)));
        }

        return new Operation("and", conditions);
    }

    private static TextLiteral DateText(int day) => new(DateOnly.FromDayNumber(day).ToString("O", CultureInfo.InvariantCulture));
}
