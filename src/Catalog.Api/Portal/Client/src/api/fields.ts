import type { Geometry } from "geojson";
import { apiPath, fetchJson } from "./client";

export const BOUNDARY_FILES = ".geojson,.json,.kml,.kmz,.gpkg,.zip,.gml,.xml,.parquet,.geoparquet,.fgb,.csv,.tsv,.txt";

export const BOUNDARY_KINDS =
  "GeoJSON, KML, GeoPackage, GeoParquet, FlatGeobuf, ISOXML, CSV with WKT, or a zipped Shapefile or geodatabase";

export interface FieldSet {
  id: string;
  imported: string;
  private: boolean;
  field_count: number;
  hectares: number;
  bbox: number[];
}

export interface SavedField {
  id: number;
  bbox: number[];
  geometry: Geometry;
  properties: { name: string; hectares: number; attributes: Record<string, unknown> };
}

/** What was repaired, skipped or assumed in reading a boundary file. */
export interface Note {
  message: string;
}

export type ImportedSet = FieldSet & { notes: Note[] };

export interface BoundaryUpload {
  files: File[];
  set: string;
  nameAttribute: string;
  crs: string;
  swapAxes: boolean;
  isPrivate: boolean;

  /** The saved set that the user has agreed to replace. */
  replaces: string | undefined;
}

/** One pass over a field. */
export interface Look {
  field: number;
  date: string;
  datetime: string;
  collection: string;
  scene: string;

  /** Scenes that fill in the rest of the field, as `collection/id`. */
  other_scenes: string[];
  clear_percent: number;
  cloud_percent: number;
  shadow_percent: number;
  snow_percent: number;
  covered_percent: number;

  /** Earlier processings that were passed over, as `collection/id`. */
  superseded_scenes: string[];
  warnings: string[];
}

export interface Gap {
  days: number | null;
  from: string | null;
  to: string | null;
}

export interface Report<Row> {
  rows: Row[];
  scenes_without_mask: number;
}

export async function listSets(_: unknown, signal: AbortSignal): Promise<FieldSet[]> {
  return (await fetchJson<{ field_sets: FieldSet[] }>("fields", { signal })).field_sets;
}

export function listFields(
  { set, ...params }: { set: string; q?: string; field?: string; after?: number; limit: number },
  signal: AbortSignal,
) {
  return fetchJson<{ features: SavedField[]; numberMatched: number }>(apiPath(["fields", set], params), { signal });
}

export async function importFields(upload: BoundaryUpload): Promise<ImportedSet> {
  const set = upload.set.trim();
  const path = apiPath(["fields", set], {
    name_attribute: upload.nameAttribute.trim(),
    crs: upload.crs.trim(),
    swap_axes: upload.swapAxes ? "true" : undefined,
    private: upload.isPrivate ? "true" : undefined,
  });
  return fetchJson(path, { method: upload.replaces === set ? "PUT" : "POST", body: formOf(upload.files) });
}

/** All the fields of a file as one geometry. Nothing is stored. */
export async function readBoundaries(files: File[]) {
  return fetchJson<{ area: Geometry; notes: Note[] }>("boundaries", { body: formOf(files) });
}

function formOf([file, ...others]: File[]): FormData {
  if (!file || others.length > 0) {
    throw new Error(
      "Bring one boundary file at a time. The parts of a Shapefile, a geodatabase or a TASKDATA folder go together in a zip.",
    );
  }

  const form = new FormData();
  form.append("file", file);
  return form;
}
