import type { Geometry as GeoJsonGeometry } from "geojson";
import type { Geometry } from "ol/geom";
import { useEffect, useState } from "preact/hooks";
import { fetchJson } from "../api/client";
import { scenePath, type Scene } from "../api/scenes";
import { toMap } from "./shapes";

const MOST_REMEMBERED = 2000;

/** The catalog's answers, by the geometry as it was written. */
const answers = new Map<string, Promise<GeoJsonGeometry>>();

/**
 * A scene's footprint on the map. An Item keeps its geometry as its provider wrote it, and one that is very wide may be a box
 * round the world, a sliver across 180° or a cap on a pole. The catalog has decided that for its searches, so it is asked.
 */
export async function footprintOf(scene: Scene): Promise<Geometry | undefined> {
  if (!scene.geometry) {
    return undefined;
  }

  return toMap(isPlain(scene.geometry) ? scene.geometry : await ask(scene));
}

/** Undefined while it loads, and if it cannot be loaded. */
export function useFootprint(scene: Scene | undefined): Geometry | undefined {
  const [found, setFound] = useState<{ scene: Scene; footprint: Geometry | undefined }>();
  useEffect(() => {
    let isWanted = true;
    if (scene) {
      void footprintOf(scene)
        .catch(() => undefined)
        .then(footprint => isWanted && setFound({ scene, footprint }));
    }

    return () => {
      isWanted = false;
    };
  }, [scene]);
  return found?.scene === scene ? found?.footprint : undefined;
}

function ask(scene: Scene): Promise<GeoJsonGeometry> {
  if (answers.size >= MOST_REMEMBERED) {
    answers.clear();
  }

  const written = JSON.stringify(scene.geometry);
  const answer =
    answers.get(written) ??
    fetchJson<GeoJsonGeometry>(`${scenePath(scene)}/footprint`).catch((error: unknown) => {
      answers.delete(written);
      throw error;
    });
  answers.set(written, answer);
  return answer;
}

/** Whether a geometry can mean only what it says: each of its parts lies within ±180°, and spans at most half the world. */
function isPlain(geometry: GeoJsonGeometry): boolean {
  switch (geometry.type) {
    case "GeometryCollection":
      return geometry.geometries.every(isPlain);
    case "Point":
      return isNarrow([geometry.coordinates]);
    case "MultiPoint":
    case "LineString":
      return isNarrow(geometry.coordinates);
    case "MultiLineString":
    case "Polygon":
      return geometry.coordinates.every(isNarrow);
    case "MultiPolygon":
      return geometry.coordinates.flat().every(isNarrow);
  }
}

function isNarrow(points: number[][]): boolean {
  const west = points.reduce((least, [lon = 0]) => Math.min(least, lon), 180);
  return west >= -180 && points.every(([lon = 0]) => lon <= Math.min(west + 180, 180));
}
