import { useMemo } from "preact/hooks";
import { fetchJson } from "../../api/client";
import { listFields, type FieldSet, type Look, type Report } from "../../api/fields";
import { useLoad, usePolling } from "../../ui/hooks";
import { reportPath, type Filters } from "../ReportFilters";
import { POLL_INTERVAL, type Fill } from "../useReport";

/** Only one page's looks are asked for, so the size of a set does not matter. */
export const FIELDS_PER_PAGE = 50;

/** Joining more outlines than this into one takes the service too long for a page. */
const MOST_COMBINED = 2000;

/** The number that reports give to all the fields as one. */
export const WHOLE_FARM = 0;

export interface FarmRow {
  id: number;
  name: string;
  looks: Look[];
}

/** A page of the fields with their looks, under a row for the farm as a whole. */
export function useFarm(set: FieldSet, filters: Filters, q: string, after: number, fill: Fill) {
  const { from, to } = filters;
  const page = useLoad({ from, to, q, after, fill }, async (_, signal) => {
    const { features, numberMatched } = await listFields({ set: set.id, q, after, limit: FIELDS_PER_PAGE }, signal);
    if (features.length === 0) {
      return { rows: [], matched: numberMatched, unmeasured: 0 };
    }

    const path = reportPath(set.id, "timeline", filters, { field: features.map(field => field.id).join(",") });
    const report = await fetchJson<Report<Look>>(path, { signal });
    const rows = features.map(({ id, properties }) => ({
      id,
      name: properties.name,
      looks: report.rows.filter(look => look.field === id),
    }));
    return { rows, matched: numberMatched, unmeasured: report.scenes_without_mask };
  });
  const whole = useLoad({ from, to, fill }, async (_, signal) => {
    if (set.field_count > MOST_COMBINED) {
      throw new Error(`It is made for sets of up to ${MOST_COMBINED} fields.`);
    }

    return fetchJson<Report<Look>>(reportPath(set.id, "timeline", filters, { combine: "true" }), { signal });
  });
  usePolling(page, fill === "filling" ? POLL_INTERVAL : undefined);
  usePolling(whole, fill === "filling" && !whole.error ? POLL_INTERVAL : undefined);

  const rows = useMemo((): FarmRow[] => {
    const top = whole.data ? [{ id: WHOLE_FARM, name: "Whole farm", looks: whole.data.rows }] : [];
    return [...top, ...(page.data?.rows ?? [])];
  }, [whole.data, page.data]);
  return {
    page,
    rows,
    wholeError: whole.error,
    unmeasured: Math.max(whole.data?.scenes_without_mask ?? 0, page.data?.unmeasured ?? 0),
  };
}
