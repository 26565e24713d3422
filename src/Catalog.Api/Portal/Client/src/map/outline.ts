import Feature from "ol/Feature";
import type { Geometry } from "ol/geom";
import VectorLayer from "ol/layer/Vector";
import VectorSource from "ol/source/Vector";
import { Circle, Fill, Stroke, Style } from "ol/style";
import { borderOf } from "./shapes";

const INK = "#16202c";

/** A user's own area: dark on a white casing, which shows on any ground and is no suitability's colour. */
export const OUTLINE = [
  new Style({ stroke: new Stroke({ color: "#fff", width: 5 }), fill: new Fill({ color: "#ffffff14" }) }),
  new Style({
    stroke: new Stroke({ color: INK, width: 2 }),
    image: new Circle({ radius: 4, fill: new Fill({ color: "#fff" }), stroke: new Stroke({ color: INK, width: 2 }) }),
  }),
];

export function outlineLayer(geometry: Geometry): VectorLayer {
  return new VectorLayer({ source: new VectorSource({ features: [new Feature(borderOf(geometry))] }), style: OUTLINE });
}
