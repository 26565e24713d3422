import { apiPath, fetchJson } from "./client";

export interface Login {
  /** Where to get it. */
  help: string;
  auth_type: string;
  members: string[];
  costs_money: boolean;
}

export interface Preset {
  name: string;
  title: string;
  url: string;
  collections: { id: string; title: string; needs_login: boolean }[];
  login?: Login | null;
}

export interface Source {
  name: string;
  preset?: string | null;
  url: string;
  allow: string[];
  auth: { type: string };
  max_connections: number;
  mask_asset?: string | null;
  mask_format?: string | null;

  /** The names of the secrets that are set. The API never gives their values. */
  secrets: string[];
  warnings: string[];
}

export interface SourceCheck {
  ok: boolean;
  steps: { step: string; ok: boolean; message: string }[];
}

export interface FollowRequest {
  source: string;
  source_collection: string;
  field_set?: string | null;
  bbox?: number[] | null;
  since: string;
  until?: string | null;
  collection?: string;
  every_minutes?: number;
}

export interface Follow extends FollowRequest {
  id: string;
  state: "searching" | "measuring" | "current" | "failed";
  next_run_at: string;
  last_run?: { started_at: string; finished_at?: string | null; stored: number; failed: number; errors: string[] } | null;
  scenes: { total: number; pending: number; done: number; failed: number; without_mask: number };
  mask_errors: string[];
  warnings: string[];
}

export const isFilling = ({ state }: Follow): boolean => state === "searching" || state === "measuring";

export async function listPresets(_: unknown, signal: AbortSignal): Promise<Preset[]> {
  return (await fetchJson<{ presets: Preset[] }>("source-presets", { signal })).presets;
}

export async function listSources(_: unknown, signal: AbortSignal): Promise<Source[]> {
  return (await fetchJson<{ sources: Source[] }>("sources", { signal })).sources;
}

/** A PUT replaces the whole source, so what a saved one has in place of its preset's members is sent again. */
export function saveLogin(preset: Preset, saved: Source | undefined, login: Record<string, string>): Promise<Source> {
  const { name = preset.name, url, allow, auth, max_connections, mask_asset, mask_format } = saved ?? {};
  const kept = { preset: preset.name, url, allow, max_connections, mask_asset, mask_format };
  return fetchJson(apiPath(["sources", name]), {
    method: "PUT",
    body: { ...kept, auth: { type: preset.login?.auth_type, ...auth, ...login } },
  });
}

export const checkSource = (name: string, collection: string | undefined): Promise<SourceCheck> =>
  fetchJson(apiPath(["sources", name, "check"], { collection }), { method: "POST" });

export async function listFollows(signal?: AbortSignal): Promise<Follow[]> {
  return (await fetchJson<{ follows: Follow[] }>("follows", { signal })).follows;
}

export const startFollow = (request: FollowRequest): Promise<Follow> => fetchJson("follows", { body: request });

/** Asking for the same follow again reads everything anew, and retries the masks that failed. */
export function runAgain(follow: Follow): Promise<Follow> {
  const { source, source_collection, field_set, bbox, since, until, collection, every_minutes } = follow;
  const area = field_set ? { field_set } : { bbox };
  return startFollow({ source, source_collection, ...area, since, until, collection, every_minutes });
}

export const stopFollow = (follow: Follow): Promise<void> => fetchJson(apiPath(["follows", follow.id]), { method: "DELETE" });
