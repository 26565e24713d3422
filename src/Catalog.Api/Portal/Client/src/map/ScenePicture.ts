import type OlMap from "ol/Map";
import { get as projectionOf } from "ol/proj";
import { useMemo } from "preact/hooks";
import { filePath, type Scene } from "../api/scenes";
import { useLoad } from "../ui/hooks";
import { loadPicture, pictureLayer, placementOf, type Placement, type Raster } from "./pictures";
import { useLayer } from "./useMap";

interface Source {
  path: string;
  placement: Placement;
}

const PICTURES: Record<Raster, string> = { image: "thumbnail", mask: "mask_preview" };

/** The first of these rasters' pictures that can go on the map, which knows UTM, Web Mercator and plain degrees. */
export function mapPictureOf(scene: Scene, rasters: readonly Raster[]): Source | undefined {
  for (const raster of rasters) {
    const [path, placement] = [filePath(scene, PICTURES[raster]), placementOf(scene, raster)];
    if (path && placement?.crs && projectionOf(placement.crs)) {
      return { path, placement };
    }
  }

  return undefined;
}

/** Lays a scene's picture on a map. It is an extra, so one that fails to load is just left off. */
export function ScenePicture({ map, source, zIndex }: { map: OlMap; source: Source; zIndex: number }) {
  const { data } = useLoad(source, async ({ path, placement }, signal) => ({
    image: await loadPicture(path, signal),
    placement,
  }));
  const layer = useMemo(() => data && pictureLayer(data.image, data.placement.extent, data.placement.crs), [data]);
  useLayer(map, layer, zIndex);
  return null;
}
