import { apiPath, fetchJson } from "./client";
import type { Schemas } from "./schemas";

export const BOUNDARY_FILES = ".geojson,.json,.kml,.kmz,.gpkg,.zip,.gml,.xml,.parquet,.geoparquet,.fgb,.csv,.tsv,.txt";

export const BOUNDARY_KINDS =
  "GeoJSON, KML, GeoPackage, GeoParquet, FlatGeobuf, ISOXML, CSV with WKT, or a zipped Shapefile or geodatabase";

export type FieldSet = Schemas["FieldSetView"];

export type SavedField = Schemas["FieldFeature"];

/** What was repaired, skipped or assumed in reading a boundary file. */
export type Note = Schemas["BoundaryNote"];

export type ImportedSet = Schemas["ImportedFieldSet"];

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

export type Look = Schemas["Look"];

export type Gap = Schemas["Gap"];

export type Report<Row> = Omit<Schemas["TimelineReport"], "rows"> & { rows: Row[] };

export async function listSets(_: unknown, signal: AbortSignal): Promise<FieldSet[]> {
  return (await fetchJson<Schemas["FieldSetList"]>("fields", { signal })).field_sets;
}

export function listFields(
  { set, ...params }: { set: string; q?: string; field?: string; after?: number; limit: number },
  signal: AbortSignal,
) {
  return fetchJson<Schemas["FieldPage"]>(apiPath(["fields", set], params), { signal });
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
  return fetchJson<Schemas["ConvertedBoundaries"]>("boundaries", { body: formOf(files) });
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
