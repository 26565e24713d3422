import { buffer, getHeight, intersects, type Extent } from "ol/extent";
import TileLayer from "ol/layer/Tile";
import type OlMap from "ol/Map";
import ImageTileSource from "ol/source/ImageTile";
import { createXYZ } from "ol/tilegrid";
import { useEffect, useMemo } from "preact/hooks";
import { filePath, scenePath, type Scene } from "../api/scenes";
import { useFootprint } from "./footprint";
import { withCopies } from "./geo";
import { loadPicture } from "./pictures";
import { useLayer } from "./useMap";

const GRID = createXYZ({ maxZoom: 19 });
const BLANK = Object.assign(document.createElement("canvas"), { width: 1, height: 1 });

/** A provider's footprint may leave out the rim of its mask. This share of its height is added all round. */
const MARGIN = 0.1;

/** Only a mask with a place has cloud classes. The warning not_georeferenced would not do, since older results lack it. */
export const hasTiles = (scene: Scene): boolean => filePath(scene, "cloud_classes") !== undefined;

interface Props {
  map: OlMap;
  scene: Scene;
  zIndex: number;
  opacity?: number;
}

/** Lays a scene's mask on a map, as sharp as it is stored. */
export function MaskTiles({ map, scene, zIndex, opacity = 1 }: Props) {
  const path = scenePath(scene);
  const footprint = useFootprint(scene);
  const layer = useMemo(() => footprint && tileLayer(path, footprint.getExtent()), [path, footprint]);
  useEffect(() => layer?.setOpacity(opacity), [layer, opacity]);
  useLayer(map, layer, zIndex);
  return null;
}

function tileLayer(path: string, extent: Extent): TileLayer {
  // A layer's own extent would hold for one copy of the world only, so each tile is tried against those on both sides too.
  const copies = withCopies(buffer(extent, MARGIN * getHeight(extent)));
  const isOnScene = (tile: number[]) => copies.some(copy => intersects(copy, GRID.getTileCoordExtent(tile)));
  return new TileLayer({
    source: new ImageTileSource({
      tileGrid: GRID,
      interpolate: false,
      transition: 0,

      // Fetched, since an image element could not send the key.
      loader: (z, x, y, { signal }) => (isOnScene([z, x, y]) ? loadPicture(`${path}/tiles/${z}/${x}/${y}.png`, signal) : BLANK),
    }),
  });
}
