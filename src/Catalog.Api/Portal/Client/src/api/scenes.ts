import type { Geometry } from "geojson";
import { apiPath, fetchJson } from "./client";

export interface SceneRef {
  collection: string;
  id: string;
}

/** Where a raster lies, by STAC's projection extension. */
export interface Projected {
  "proj:epsg"?: number | null;
  "proj:code"?: string | null;
  "proj:shape"?: number[];
  "proj:transform"?: number[];
}

export interface Asset extends Projected {
  href: string;
  title?: string;
  type?: string;
  roles?: unknown;
}

/** Only the `quality:` and `aoi:` properties are sure to have their types: the others are whatever a sender wrote. */
export interface Properties extends Record<string, unknown> {
  datetime?: string | null;
  start_datetime?: string;
  "quality:status"?: "pending" | "done" | "failed" | "none";
  "quality:error"?: string;
  "quality:warnings"?: string[];
  "quality:estimated"?: boolean;
  "quality:estimate_confidence"?: "high" | "low";
  "quality:estimate_reason"?: string;
  "quality:suitability"?: "preferred" | "partial" | "scattered" | "cloudy";
  "quality:cloud_percent"?: number | null;
  "quality:cloud_concentration"?: number | null;
  "quality:concentration_ratio"?: "inverse" | "printed";
  "quality:clear_plot_percent"?: number | null;
  "quality:reasons"?: Record<string, string>;
  "aoi:clear_percent"?: number;
}

export interface Scene extends SceneRef {
  geometry?: Geometry | null;
  bbox?: number[];
  properties: Properties;
  assets?: Record<string, Asset>;
}

/** The body of a POST to /search. */
export type Search = Record<string, unknown>;

export interface Page {
  scenes: Scene[];
  matched: number | undefined;

  /** The token of the next page. */
  next: string | undefined;
}

export interface Bucket {
  key: string;
  frequency: number;
}

interface Aggregations {
  total_count: number;
  suitability_frequency: Bucket[];
  status_frequency: Bucket[];
  p_k_frequency: (Bucket & { p_from: number; p_to: number; k_from: number; k_to: number })[];
  centroid_grid_frequency: (Bucket & { bbox: [number, number, number, number] })[];
}

export type Aggregated<Name extends keyof Aggregations> = Pick<Aggregations, Name>;

export interface Collection {
  id: string;
  title?: string;
  extent?: { spatial?: { bbox?: number[][] } };
}

export interface Limits {
  preferred_p_max: number;
  partial_p_max: number;
  k_max: number;
}

export const PAPER_LIMITS: Limits = { preferred_p_max: 15, partial_p_max: 25, k_max: 45 };

/** Enough of a scene to draw and name it. */
export const BRIEF_FIELDS = ["id", "collection", "properties.datetime", "properties.start_datetime"].concat(
  ["status", "suitability", "cloud_percent", "cloud_concentration", "concentration_ratio"].map(
    name => `properties.quality:${name}`,
  ),
);

export const keyOf = (scene: SceneRef): string => `${scene.collection}/${scene.id}`;

export const scenePath = (scene: SceneRef): string => apiPath(["collections", scene.collection, "items", scene.id]);

export const timeOf = ({ properties }: Scene): string => properties.datetime ?? properties.start_datetime ?? "";

export const hasDataLoss = ({ properties }: Scene): boolean => Number(properties["quality:data_loss_percent"]) > 0;

export function textOf(scene: Scene, property: string): string | undefined {
  const value = scene.properties[property];
  return typeof value === "string" && value !== "" ? value : undefined;
}

/** The path of a file that the catalog holds. A sender's own assets lie elsewhere, and the portal never loads those. */
export function filePath(scene: Scene, name: string): string | undefined {
  const path = `${scenePath(scene)}/assets/${name}`;
  return ownAsset(scene, name) && path;
}

export function ownAsset(scene: Scene, name: string): Asset | undefined {
  const candidates = [scene.assets?.[`catalog_${name}`], scene.assets?.[name]];
  return candidates.find(asset => asset?.href.includes("/items/") && asset.href.endsWith(`/assets/${name}`));
}

export const previewPath = (scene: Scene): string | undefined => filePath(scene, "thumbnail") ?? filePath(scene, "mask_preview");

export const getScene = (scene: SceneRef, signal?: AbortSignal): Promise<Scene> => fetchJson(scenePath(scene), { signal });

export async function search(body: Search, signal?: AbortSignal): Promise<Page> {
  const page = await fetchJson<{
    features: Scene[];
    numberMatched?: number;
    links: { rel: string; body?: { token?: string } }[];
  }>("search", { body, signal });
  return { scenes: page.features, matched: page.numberMatched, next: page.links.find(link => link.rel === "next")?.body?.token };
}

export async function aggregate<Name extends keyof Aggregations>(names: Name[], body: Search, signal: AbortSignal) {
  const answer = await fetchJson<{ aggregations: { name: Name; value?: unknown; buckets?: unknown }[] }>("aggregate", {
    body: { ...body, aggregations: names },
    signal,
  });
  return Object.fromEntries(answer.aggregations.map(({ name, value, buckets }) => [name, buckets ?? value])) as Aggregated<Name>;
}

export const frequencyOf = (buckets: Bucket[], key: string): number => buckets.find(bucket => bucket.key === key)?.frequency ?? 0;

export async function listCollections(_: unknown, signal: AbortSignal): Promise<Collection[]> {
  const path = apiPath(["collections"], { fields: "id,title,extent", limit: 10_000 });
  return (await fetchJson<{ collections: Collection[] }>(path, { signal })).collections;
}

/** A collection may have limits of its own. Across collections, the paper's are shown. */
export async function getLimits(collection: string, signal: AbortSignal): Promise<Limits> {
  return collection ? fetchJson(apiPath(["collections", collection, "settings", "cloud"]), { signal }) : PAPER_LIMITS;
}
