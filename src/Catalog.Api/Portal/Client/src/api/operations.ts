import { apiPath, fetchJson } from "./client";
import type { Search } from "./scenes";
import type { Schemas } from "./schemas";

export type Caller = Schemas["CurrentKey"];

export type RunScope = Schemas["RunScope"];

export type RunCommand = "pause" | "resume" | "cancel";

export type Run = Schemas["RunView"];

/** Who a key belongs to. Without one given, the session's. */
export const identify = (key: string | undefined, signal?: AbortSignal): Promise<Caller> =>
  fetchJson("keys/current", { key, signal });

export async function listRuns(limit: number, signal: AbortSignal): Promise<Run[]> {
  return (await fetchJson<Schemas["RunList"]>(apiPath(["reprocess"], { limit }), { signal })).runs;
}

export const startRun = (scope: RunScope, search: Search): Promise<Run> =>
  fetchJson("reprocess", { body: { scope, search } satisfies Schemas["RunRequest"] });

export const steerRun = (run: Run, command: RunCommand): Promise<Run> =>
  fetchJson(apiPath(["reprocess", run.id, command]), { method: "POST" });
