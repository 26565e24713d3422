import Feature from "ol/Feature";
import TopoJSON from "ol/format/TopoJSON";
import { MultiPolygon, Polygon } from "ol/geom";
import type { Coordinate } from "ol/coordinate";
import type BaseLayer from "ol/layer/Base";
import TileLayer from "ol/layer/Tile";
import VectorImageLayer from "ol/layer/VectorImage";
import { fromLonLat } from "ol/proj";
import VectorSource from "ol/source/Vector";
import XYZ from "ol/source/XYZ";
import { Fill, Stroke, Style, Text } from "ol/style";
import atlasUrl from "world-atlas/countries-50m.json";
import { unwrap } from "./geo";

export interface BaseMap {
  layers: () => BaseLayer[];
  credit: string;
}

const LAND = new Style({ fill: new Fill({ color: "#fafaf7" }), stroke: new Stroke({ color: "#cdd3d8", width: 0.8 }) });

/** A country is named once its mainland covers this many pixels. */
const NAMED_FROM = 4500;

let loading: Promise<BaseMap> | undefined;

/** The operator's tiles if there are any, or else the countries that come with the portal. */
export function baseMap(): Promise<BaseMap> {
  loading ??= load().catch((error: unknown) => {
    loading = undefined;
    throw error;
  });
  return loading;
}

async function load(): Promise<BaseMap> {
  const settings = (await (await fetch("settings.json")).json()) as { tiles: string | null; tiles_credit: string | null };
  if (settings.tiles) {
    const source = new XYZ({ url: settings.tiles, maxZoom: 19 });
    return { layers: () => [new TileLayer({ source, className: "tiles" })], credit: settings.tiles_credit ?? "" };
  }

  const countries = new TopoJSON({ layers: ["countries"] }).readFeatures(await (await fetch(atlasUrl)).json());
  const land = new VectorSource({ features: countries.flatMap(country => landOf(country).map(part => new Feature(part))) });
  const names = new VectorSource({ features: countries.map(labelOf) });
  return {
    layers: () => [
      new VectorImageLayer({ source: land, style: LAND, imageRatio: 1.5 }),
      new VectorImageLayer({ source: names, declutter: true, maxZoom: 9 }),
    ],
    credit: "Natural Earth",
  };
}

/** A part that lies across 180° is drawn on both sides of the map, rather than smeared across it. */
function landOf(country: Feature): Polygon[] {
  const geometry = country.getGeometry() as Polygon | MultiPolygon;
  const parts = geometry instanceof Polygon ? [geometry.getCoordinates()] : geometry.getCoordinates();
  return parts.flatMap(part => {
    const rings = part.map(closed);
    const shifts = rings.flat().some(([lon = 0]) => Math.abs(lon) > 180) ? [0, -360, 360] : [0];
    return shifts.map(shift => new Polygon(rings.map(ring => ring.map(([lon = 0, lat = 0]) => fromLonLat([lon + shift, lat])))));
  });
}

/** A ring that ends a whole turn from its start is Antarctica's coast, and closes along the bottom of the map. */
function closed(ring: Coordinate[]): Coordinate[] {
  const line = unwrap(ring).map(([lon = 0, lat = 0]) => [lon, Math.max(lat, -86)]);
  const [start, end] = [line[0]?.[0] ?? 0, line.at(-1)?.[0] ?? 0];
  return Math.abs(end - start) < 180 ? line : [...line, [end, -86], [start, -86]];
}

function labelOf(country: Feature): Feature {
  const mainland = landOf(country).reduce((largest, part) => (part.getArea() > largest.getArea() ? part : largest));
  const area = mainland.getArea();
  const text = new Text({
    text: String(country.get("name")),
    font: "500 11px Inter, sans-serif",
    fill: new Fill({ color: "#8a929c" }),
  });
  const style = new Style({ text });
  const label = new Feature(mainland.getInteriorPoint());
  label.setStyle((_, resolution) => (area / resolution ** 2 > NAMED_FROM ? style : undefined));
  return label;
}
