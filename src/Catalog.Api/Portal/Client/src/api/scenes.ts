import { apiPath, fetchJson } from "./client";
import type { Schemas } from "./schemas";

export type SceneRef = Schemas["SceneReference"];

/** Where a raster lies, by STAC's projection extension. */
export type Projected = Pick<Asset, "proj:epsg" | "proj:code" | "proj:shape" | "proj:transform">;

export type Asset = Schemas["Asset"];

/** Only the `quality:` and `aoi:` properties and the times are sure to have their types: a sender may write invalid STAC. */
export type Properties = Partial<Schemas["ItemProperties"]>;

/** An Item with at least the members that the portal always asks for. */
export type Scene = SceneRef & Partial<Pick<Schemas["Item"], "geometry" | "bbox" | "assets">> & { properties: Properties };

/** The body of a POST to /search. */
export type Search = Schemas["SearchBody"];

export interface Page {
  scenes: Scene[];
  matched: number | undefined;

  /** The token of the next page. */
  next: string | undefined;
}

export type Bucket = Pick<Schemas["Bucket"], "key" | "frequency">;

/** What each aggregation comes to, by its name. */
type Aggregations = {
  [One in Schemas["Aggregation"] as One["name"]]: One extends { buckets: infer Buckets }
    ? Buckets
    : One extends { value: infer Value }
      ? Value
      : never;
};

export type Aggregated<Name extends keyof Aggregations> = Pick<Aggregations, Name>;

export type Collection = { id: string } & Partial<Pick<Schemas["Collection"], "title" | "extent">>;

export type Limits = Pick<Schemas["CloudSettings"], "preferred_p_max" | "partial_p_max" | "k_max">;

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
  const page = await fetchJson<Schemas["ItemCollection"]>("search", { body, signal });
  const next = page.links.find(link => link.rel === "next")?.body?.token;
  return { scenes: page.features, matched: page.numberMatched, next };
}

export async function aggregate<Name extends keyof Aggregations>(
  names: Name[],
  body: Schemas["AggregateBody"],
  signal: AbortSignal,
) {
  const answer = await fetchJson<Schemas["AggregationCollection"]>("aggregate", {
    body: { ...body, aggregations: names },
    signal,
  });
  return Object.fromEntries(
    answer.aggregations.map(one => [one.name, "buckets" in one ? one.buckets : one.value]),
  ) as Aggregated<Name>;
}

export const frequencyOf = (buckets: Bucket[], key: string): number => buckets.find(bucket => bucket.key === key)?.frequency ?? 0;

export async function listCollections(_: unknown, signal: AbortSignal): Promise<Collection[]> {
  const path = apiPath(["collections"], { fields: "id,title,extent", limit: 10_000 });
  return (await fetchJson<Schemas["CollectionList"]>(path, { signal })).collections;
}

/** A collection may have limits of its own. Across collections, the paper's are shown. */
export async function getLimits(collection: string, signal: AbortSignal): Promise<Limits> {
  return collection ? fetchJson(apiPath(["collections", collection, "settings", "cloud"]), { signal }) : PAPER_LIMITS;
}
