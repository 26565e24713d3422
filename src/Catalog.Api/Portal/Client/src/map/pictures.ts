import type { Extent } from "ol/extent";
import ImageLayer from "ol/layer/Image";
import type { ProjectionLike } from "ol/proj";
import ImageSource from "ol/source/Image";
import { fetchBlob } from "../api/client";
import { ownAsset, type Projected, type Scene } from "../api/scenes";

/** Where a north-up raster lies in its own CRS. */
export interface Placement {
  crs: string | undefined;
  extent: [number, number, number, number];
  width: number;
  height: number;
}

/** The catalog's pictures each cover the whole of the mask or the image that they were made from. */
export type Raster = "mask" | "image";

export function placementOf(scene: Scene, raster: Raster): Placement | undefined {
  const projected: Projected = ownAsset(scene, raster) ?? {};
  const [height, width] = projected["proj:shape"] ?? [];
  const [xStep = 0, xSkew, left = 0, ySkew, yStep = 0, top = 0] = projected["proj:transform"] ?? [];
  const epsg = projected["proj:epsg"];
  return width && height && xSkew === 0 && ySkew === 0 && xStep > 0 && yStep < 0
    ? {
        crs: epsg ? `EPSG:${epsg}` : (projected["proj:code"] ?? undefined),
        extent: [left, top + yStep * height, left + xStep * width, top],
        width,
        height,
      }
    : undefined;
}

export async function loadPicture(path: string, signal?: AbortSignal): Promise<ImageBitmap> {
  return createImageBitmap(await fetchBlob(path, signal));
}

export function pictureLayer(image: ImageBitmap, extent: Extent, projection: ProjectionLike, interpolate = true) {
  const [left = 0, bottom = 0, right = 0, top = 0] = extent;
  const resolution = [(right - left) / image.width, (top - bottom) / image.height];
  return new ImageLayer({
    source: new ImageSource({
      projection,
      interpolate,
      loader: () => Promise.resolve({ image, extent, resolution, pixelRatio: 1 }),
    }),
  });
}
