import { apiPath, type QueryParams } from "../api/client";
import { setParams } from "../route";
import { clamp, TIME_ZONE } from "../ui/format";
import { DateField, SelectField } from "../ui/Inputs";

const THRESHOLDS = [100, 99, 95, 90, 80, 70];
const DEFAULT_THRESHOLD = 90;

/** What the reports of one field and of the whole farm share. */
export interface Filters {
  from: string;
  to: string;

  /** The least percent in view that counts as clear. */
  threshold: number;
}

export const readFilters = (params: URLSearchParams): Filters => ({
  from: params.get("from") ?? "",
  to: params.get("to") ?? "",
  threshold: clamp(Number(params.get("clear")) || DEFAULT_THRESHOLD, 1, 100),
});

export function reportPath(set: string, report: string, { from, to }: Filters, more: QueryParams): string {
  const datetime = from || to ? `${from || ".."}/${to || ".."}` : undefined;
  return apiPath(["fields", set, report], { datetime, timezone: TIME_ZONE, ...more });
}

export function ReportFilters({ from, to, threshold }: Filters) {
  return (
    <>
      <DateField label="From" value={from} onChange={value => setParams({ from: value })} />
      <DateField label="To" value={to} onChange={value => setParams({ to: value })} />
      <SelectField
        label="Clear means"
        value={String(threshold)}
        options={[...new Set([...THRESHOLDS, threshold])].map(least => [String(least), `≥ ${least}% in view`])}
        onChange={value => setParams({ clear: value })}
      />
    </>
  );
}
