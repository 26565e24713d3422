namespace Catalog.Domain.Text;

/// <summary>Which of day and month comes first in a date such as 01/02/2024.</summary>
internal enum DateOrder
{
    Unknown,
    DayFirst,
    MonthFirst,
}
