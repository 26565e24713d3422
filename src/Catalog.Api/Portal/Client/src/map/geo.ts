import { createEmpty, extend, type Extent } from "ol/extent";
import { transformExtent } from "ol/proj";
import { clamp } from "../ui/format";

/** West, south, east and north in degrees. West is above east across 180°. */
export type Bbox = [number, number, number, number];

export const WORLD_WIDTH = 2 * Math.PI * 6378137;

/** Brings a longitude from any copy of the world into -180..180. */
export const wrap = (lon: number): number => (Math.abs(lon) <= 180 ? lon : lon - 360 * Math.round(lon / 360));

/** Makes a line's longitudes continuous, so that it runs on past 180° rather than back across the map. */
export function unwrap(line: number[][]): number[][] {
  let previous = line[0]?.[0] ?? 0;
  return line.map(([lon = 0, lat = 0]) => [(previous = lon + 360 * Math.round((previous - lon) / 360)), lat]);
}

export const round = (degrees: number): number => Number(degrees.toFixed(6));

/** The map extent of a STAC bbox, with or without heights. */
export function extentOf(bbox: readonly number[]): Extent {
  const [west = 0, south = 0] = bbox;
  const [east = 0, north = 0] = bbox.slice(bbox.length / 2);
  return transformExtent(
    [west, clamp(south, -85, 85), east < west ? east + 360 : east, clamp(north, -85, 85)],
    "EPSG:4326",
    "EPSG:3857",
  );
}

/** The extent around all of these, taken across 180° where that is much the shorter way. */
export function around(extents: Extent[]): Extent {
  const union = (all: Extent[]) => all.reduce((whole, part) => extend(whole, part), createEmpty());
  const width = ([left = 0, , right = 0]: Extent) => right - left;
  const plain = union(extents);
  const shifted = union(
    extents.map(extent => extent.map((value, i) => (i % 2 === 0 && (extent[0] ?? 0) < 0 ? value + WORLD_WIDTH : value))),
  );
  return width(shifted) < width(plain) / 2 ? shifted : plain;
}

/** An extent, and its copies in the worlds to the west and east. */
export const withCopies = (extent: Extent, worldWidth = WORLD_WIDTH): Extent[] =>
  [-worldWidth, 0, worldWidth].map(shift => extent.map((edge, i) => (i % 2 === 0 ? edge + shift : edge)));

export function bboxOf(extent: Extent): Bbox {
  const [west = 0, south = 0, east = 0, north = 0] = transformExtent(extent, "EPSG:3857", "EPSG:4326");
  const [from, to] = east - west >= 360 ? [-180, 180] : [wrap(west), wrap(east)];
  return [round(from), round(south), round(to), round(north)];
}
