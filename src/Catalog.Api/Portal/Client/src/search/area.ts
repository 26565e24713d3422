import type { Geometry as GeoJsonGeometry } from "geojson";
import { MultiPolygon, type Geometry } from "ol/geom";
import type Polygon from "ol/geom/Polygon";
import { fromExtent } from "ol/geom/Polygon";
import { fromLonLat, toLonLat } from "ol/proj";
import { extentOf, round, unwrap, wrap, type Bbox } from "../map/geo";
import type { Params } from "../route";

type Polygons = number[][][][];

/** The searched area, in the two forms that the API takes. */
export type Area = { bbox: Bbox } | { intersects: { type: "MultiPolygon"; coordinates: Polygons } };

/** An area lives in the URL. This many points make 1 MB, and Chromium takes 2. */
const MOST_POINTS = 45_000;

/** The API takes a longer edge as running the long way round, and draws it straight in degrees rather than on our map. */
const LONGEST_EDGE = 500_000;

const ofPolygons = (coordinates: Polygons): Area => ({ intersects: { type: "MultiPolygon", coordinates } });

/** In the URL, `;` parts the polygons of `area`, `:` their rings, and commas the longitudes and latitudes. */
export function areaParams(area: Area | undefined): Params {
  if (area === undefined) {
    return { bbox: undefined, area: undefined, clear: undefined };
  }

  return "bbox" in area
    ? { bbox: area.bbox.join(), area: undefined }
    : {
        bbox: undefined,
        area: area.intersects.coordinates.map(rings => rings.map(ring => ring.flat().join()).join(":")).join(";"),
      };
}

export function readArea(params: URLSearchParams): Area | undefined {
  const [bbox, area] = [params.get("bbox"), params.get("area")];
  if (bbox) {
    return { bbox: numbers(bbox, "bbox", length => length === 4) as Bbox };
  }

  return area ? ofPolygons(area.split(";").map(polygon => polygon.split(":").map(readRing))) : undefined;
}

export function numbers(text: string, name: string, isRightLength: (length: number) => boolean): number[] {
  const values = text.split(",").map(part => (part.trim() === "" ? NaN : Number(part)));
  if (!values.every(Number.isFinite) || !isRightLength(values.length)) {
    throw new Error(`The link's “${name}” cannot be read. It may have been cut short.`);
  }

  return values;
}

function readRing(text: string): number[][] {
  const values = numbers(text, "area", length => length >= 8 && length % 2 === 0);
  return Array.from({ length: values.length / 2 }, (_, point) => values.slice(2 * point, 2 * point + 2));
}

export function areaOnMap(area: Area): Geometry {
  return "bbox" in area
    ? fromExtent(extentOf(area.bbox))
    : new MultiPolygon(area.intersects.coordinates.map(rings => rings.map(ring => unwrap(ring).map(point => fromLonLat(point)))));
}

export function drawnArea(polygon: Polygon): Area {
  const ring = polygon.getCoordinates()[0] ?? [];
  const dense = ring.flatMap(([x = 0, y = 0], index) => {
    const [nextX = x, nextY = y] = ring[index + 1] ?? [];
    const steps = Math.max(1, Math.ceil(Math.hypot(nextX - x, nextY - y) / LONGEST_EDGE));
    return Array.from({ length: steps }, (_, step) =>
      toLonLat([x + ((nextX - x) * step) / steps, y + ((nextY - y) * step) / steps]),
    );
  });
  return ofPolygons([[dense.map(([lon = 0, lat = 0]) => [round(wrap(lon)), round(lat)])]]);
}

/** The polygons of a boundary file as one area. */
export function boundaryArea(geometry: GeoJsonGeometry): Area {
  const polygons = polygonsOf(geometry);
  const points = polygons.flat(2).length;
  if (points === 0) {
    throw new Error("The file has no polygon to search by.");
  }

  if (points > MOST_POINTS) {
    throw new Error(`The file has ${points} points, and a search area may have ${MOST_POINTS}. Import it under Fields instead.`);
  }

  return ofPolygons(polygons.map(rings => rings.map(ring => ring.map(point => point.slice(0, 2).map(round)))));
}

function polygonsOf(geometry: GeoJsonGeometry): Polygons {
  switch (geometry.type) {
    case "Polygon":
      return [geometry.coordinates];
    case "MultiPolygon":
      return geometry.coordinates;
    case "GeometryCollection":
      return geometry.geometries.flatMap(polygonsOf);
    default:
      return [];
  }
}
