import { apiPath, fetchJson } from "./client";
import type { Search } from "./scenes";

export interface Caller {
  name: string;
  scope: "read" | "write" | "admin";
}

export type RunScope = "stale" | "failed" | "all";

export type RunCommand = "pause" | "resume" | "cancel";

export interface Run {
  id: number;
  state: "running" | "paused" | "cancelled" | "done" | "failed";
  scope: RunScope;
  search?: { collections?: unknown; ids?: unknown } | null;
  created_at: string;

  /** Null while the scenes are being selected. */
  total: number | null;
  processed: number;
  changed: number;
  suitability_changes: { from: string | null; to: string | null; scenes: number }[];
  failed: number;
  recovered: number;
  error?: string | null;
}

/** Who a key belongs to. Without one given, the session's. */
export const identify = (key: string | undefined, signal?: AbortSignal): Promise<Caller> =>
  fetchJson("keys/current", { key, signal });

export async function listRuns(limit: number, signal: AbortSignal): Promise<Run[]> {
  return (await fetchJson<{ runs: Run[] }>(apiPath(["reprocess"], { limit }), { signal })).runs;
}

export const startRun = (scope: RunScope, search: Search): Promise<Run> => fetchJson("reprocess", { body: { scope, search } });

export const steerRun = (run: Run, command: RunCommand): Promise<Run> =>
  fetchJson(apiPath(["reprocess", run.id, command]), { method: "POST" });
