import type { Geometry as GeoJsonGeometry } from "geojson";
import type { Coordinate } from "ol/coordinate";
import { getWidth } from "ol/extent";
import GeoJSON from "ol/format/GeoJSON";
import { GeometryCollection, MultiLineString, MultiPolygon, Polygon, type Geometry } from "ol/geom";
import { fromLonLat } from "ol/proj";
import { clamp } from "../ui/format";
import { around, WORLD_WIDTH } from "./geo";

const EAST_SIDE = WORLD_WIDTH / 2;

/** Well off the map, on which the poles lie infinitely far away. */
const LAST_LATITUDE = 89.9;

/** In degrees. An edge is straight in longitude and latitude, so a longer one bends on our map. */
const LONGEST_EDGE = 2;

const format = new GeoJSON({ featureProjection: "EPSG:3857" });

/** Takes a geometry that is cut at 180°, as the catalog's own are, and puts the pieces side by side again. */
export function toMap(geometry: GeoJsonGeometry): Geometry {
  if (geometry.type === "GeometryCollection") {
    return new GeometryCollection(geometry.geometries.map(toMap));
  }

  if (geometry.type !== "Polygon" && geometry.type !== "MultiPolygon") {
    return format.readGeometry(geometry) ?? new GeometryCollection([]);
  }

  const polygons = geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates;
  const parts = polygons.filter(rings => rings.length > 0).map(rings => new Polygon(rings.map(project)));
  const [left = 0] = around(parts.map(part => part.getExtent()));
  for (const part of parts.filter(each => (each.getExtent()[0] ?? 0) < left)) {
    part.translate(WORLD_WIDTH, 0);
  }

  return new MultiPolygon(parts);
}

/** What to draw as the border of a shape on the map. The cut along 180° is no part of it. */
export function borderOf(shape: Geometry): Geometry {
  const [left = 0, , right = 0] = shape.getExtent();
  const isCut = (left < EAST_SIDE - 1 && right > EAST_SIDE + 1) || getWidth(shape.getExtent()) > WORLD_WIDTH - 1;
  if (!isCut || !(shape instanceof MultiPolygon)) {
    return shape;
  }

  const isOnCut = ([x = 0]: Coordinate) => Math.abs(Math.abs(x) - EAST_SIDE) < 0.01;
  const lines: Coordinate[][] = [];
  for (const ring of shape.getCoordinates().flat()) {
    for (const [index, point] of ring.entries()) {
      const before = ring[index - 1];
      if (!before || (isOnCut(before) && isOnCut(point) && before[1] !== point[1])) {
        lines.push([]);
      }

      lines.at(-1)?.push(point);
    }
  }

  return new MultiLineString(lines.filter(line => line.length > 1));
}

function project(ring: number[][]): Coordinate[] {
  return ring.flatMap(([lon = 0, lat = 0], index) => {
    const [nextLon = lon, nextLat = lat] = ring[index + 1] ?? [];
    const steps = nextLon === lon ? 1 : Math.max(1, Math.ceil(Math.abs(nextLat - lat) / LONGEST_EDGE));
    return Array.from({ length: steps }, (_, step) =>
      fromLonLat([
        lon + ((nextLon - lon) * step) / steps,
        clamp(lat + ((nextLat - lat) * step) / steps, -LAST_LATITUDE, LAST_LATITUDE),
      ]),
    );
  });
}
