import type { Look } from "../../api/fields";
import { day, MONTHS } from "../../ui/format";

export const PERIODS = ["day", "week", "month"] as const;

/** What one column of the farm's grid stands for. A column is known by its first date. */
export type Period = (typeof PERIODS)[number];

/** Weeks begin on Monday, as in the reports. */
export function startOf(date: string, period: Period): string {
  if (period === "week") {
    const monday = new Date(date);
    monday.setUTCDate(monday.getUTCDate() - ((monday.getUTCDay() + 6) % 7));
    return monday.toISOString().slice(0, 10);
  }

  return period === "month" ? `${date.slice(0, 8)}01` : date;
}

export const columnsOf = (dates: string[], period: Period): string[] =>
  [...new Set(dates.map(date => startOf(date, period)))].sort();

/** The look that each column shows: its clearest, and of equals one with no warning. */
export function clearestOf(looks: Look[], period: Period): Map<string, Look> {
  const ranked = [...looks].sort((a, b) => a.clear_percent - b.clear_percent || b.warnings.length - a.warnings.length);
  return new Map(ranked.map(look => [startOf(look.date, period), look]));
}

export const monthOf = (date: string): string => MONTHS[Number(date.slice(5, 7)) - 1] ?? "";

export function nameOf(column: string, period: Period): string {
  if (period === "month") {
    return `${monthOf(column)} ${column.slice(0, 4)}`;
  }

  return period === "week" ? `Week of ${day(column)}` : day(column);
}
