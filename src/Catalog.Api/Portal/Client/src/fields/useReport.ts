import { fetchJson } from "../api/client";
import type { Report } from "../api/fields";
import { useLoad, usePolling, type Loaded } from "../ui/hooks";

/** How far a set's follows have come: still filling, or at rest with so many scenes measured. */
export type Fill = "filling" | number;

export const POLL_INTERVAL = 2000;

/** A report that grows as scenes are measured. It waits for each answer before it asks again, so a slow one still arrives. */
export function useReport<Row>(path: string, fill: Fill): Loaded<Report<Row>> {
  const report = useLoad({ path, fill }, (_, signal) => fetchJson<Report<Row>>(path, { signal }));
  usePolling(report, fill === "filling" ? POLL_INTERVAL : undefined);
  return report;
}
