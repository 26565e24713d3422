import { getWidth } from "ol/extent";
import Group from "ol/layer/Group";
import type OlMap from "ol/Map";
import { get as projectionOf } from "ol/proj";
import { useMemo } from "preact/hooks";
import { filePath, type Scene } from "../api/scenes";
import { useLoad } from "../ui/hooks";
import { withCopies } from "./geo";
import { loadPicture, pictureLayer, placementOf, type Placement } from "./pictures";
import { useLayer } from "./useMap";

interface Source {
  path: string;
  placement: Placement;
}

/** The picture of a scene's image, if it can go on the map, which knows UTM, Web Mercator and plain degrees. */
export function mapPictureOf(scene: Scene): Source | undefined {
  const [path, placement] = [filePath(scene, "thumbnail"), placementOf(scene, "image")];
  return path && placement?.crs && projectionOf(placement.crs) ? { path, placement } : undefined;
}

/** Lays a scene's picture on a map. It is an extra, so one that fails to load is just left off. */
export function ScenePicture({ map, source, zIndex }: { map: OlMap; source: Source; zIndex: number }) {
  const { data } = useLoad(source, async ({ path, placement }, signal) => ({
    image: await loadPicture(path, signal),
    placement,
  }));
  const layer = useMemo(() => data && layersOf(data.image, data.placement), [data]);
  useLayer(map, layer, zIndex);
  return null;
}

/** A UTM zone is found in every copy of the world, but in degrees or Mercator each copy has coordinates of its own. */
function layersOf(image: ImageBitmap, { extent, crs }: Placement): Group {
  const projection = projectionOf(crs);
  const extents = projection?.canWrapX() ? withCopies(extent, getWidth(projection.getExtent())) : [extent];
  return new Group({ layers: extents.map(each => pictureLayer(image, each, crs)) });
}
