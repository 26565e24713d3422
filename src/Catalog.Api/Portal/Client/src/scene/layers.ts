import { filePath, hasDataLoss, type Scene } from "../api/scenes";
import type { Raster } from "../map/pictures";

export interface Layer {
  name: string;
  label: string;

  /** The picture's asset, and the raster whose extent it covers. */
  asset: string;
  raster: Raster;

  /** When it lies over another layer. */
  opacity: number;

  /** The colours that the workers paint the picture with. */
  legend: Record<string, string>;
}

/** From the bottom up. */
export const LAYERS: Layer[] = [
  { name: "image", label: "Image", asset: "thumbnail", raster: "image", opacity: 1, legend: {} },
  {
    name: "mask",
    label: "Mask",
    asset: "mask_preview",
    raster: "mask",
    opacity: 0.7,
    legend: { Clear: "#4a7066", Cloud: "#ffffff", Shadow: "#141b2d", Snow: "#56b4e9" },
  },
  {
    name: "zones",
    label: "Concentration zones",
    asset: "triangulation",
    raster: "mask",
    opacity: 0.75,
    legend: { Low: "#0072b255", Medium: "#f0e442", High: "#d55e00" },
  },
  {
    name: "sharpness",
    label: "Sharpness",
    asset: "sharpness_map",
    raster: "image",
    opacity: 0.7,
    legend: { Soft: "#440154", Sharp: "#fde725" },
  },
  {
    name: "loss",
    label: "Data loss",
    asset: "data_loss",
    raster: "image",
    opacity: 1,
    legend: { "Lost block": "#ff006e", "Dropped line": "#ffd600", Hole: "#00c8ff" },
  },
];

export const hasLayer = (scene: Scene, layer: Layer): boolean => filePath(scene, layer.asset) !== undefined;

/** The layers named in the URL. By default: the best picture that every scene has, with its zones or its damage. */
export function chosenLayers(stated: string | null, scenes: Scene[]): Layer[] {
  const isDamaged = scenes.some(hasDataLoss);
  const ground = scenes.every(scene => filePath(scene, "thumbnail")) ? ["image"] : ["image", "mask"];
  const names = stated?.split(",") ?? [...ground, isDamaged ? "loss" : "zones"];
  return LAYERS.filter(layer => names.includes(layer.name) && scenes.some(scene => hasLayer(scene, layer)));
}
