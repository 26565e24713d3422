import { apiPath, fetchJson } from "./client";
import type { Schemas } from "./schemas";

export type Preset = Schemas["PresetView"];

export type Source = Schemas["SourceView"];

export type SourceCheck = Schemas["CheckView"];

export type FollowRequest = Schemas["FollowRequest"];

export type Follow = Schemas["FollowView"];

export const isFilling = ({ state }: Follow): boolean => state === "searching" || state === "measuring";

export async function listPresets(_: unknown, signal: AbortSignal): Promise<Preset[]> {
  return (await fetchJson<Schemas["PresetList"]>("source-presets", { signal })).presets;
}

export async function listSources(_: unknown, signal: AbortSignal): Promise<Source[]> {
  return (await fetchJson<Schemas["SourceList"]>("sources", { signal })).sources;
}

/** A PUT replaces the whole source, so what a saved one has in place of its preset's members is sent again. */
export function saveLogin(preset: Preset, saved: Source | undefined, login: Record<string, string>): Promise<Source> {
  const { name = preset.name, url, allow, auth, max_connections, mask_asset, mask_format } = saved ?? {};
  const kept = { preset: preset.name, url, allow, max_connections, mask_asset, mask_format };
  return fetchJson(apiPath(["sources", name]), {
    method: "PUT",
    body: { ...kept, auth: { type: preset.login?.auth_type, ...auth, ...login } } satisfies Schemas["SourceRequest"],
  });
}

export const checkSource = (name: string, collection: string | undefined): Promise<SourceCheck> =>
  fetchJson(apiPath(["sources", name, "check"], { collection }), { method: "POST" });

export async function listFollows(signal?: AbortSignal): Promise<Follow[]> {
  return (await fetchJson<Schemas["FollowList"]>("follows", { signal })).follows;
}

export const startFollow = (request: FollowRequest): Promise<Follow> => fetchJson("follows", { body: request });

/** Asking for the same follow again reads everything anew, and retries the masks that failed. */
export function runAgain(follow: Follow): Promise<Follow> {
  const { source, source_collection, field_set, bbox, since, until, collection, every_minutes } = follow;
  const area = field_set ? { field_set } : { bbox };
  return startFollow({ source, source_collection, ...area, since, until, collection, every_minutes });
}

export const stopFollow = (follow: Follow): Promise<void> => fetchJson(apiPath(["follows", follow.id]), { method: "DELETE" });
