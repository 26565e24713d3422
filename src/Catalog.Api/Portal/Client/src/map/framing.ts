import { getWidth, type Extent } from "ol/extent";
import type OlMap from "ol/Map";
import { aggregate, search, type Collection } from "../api/scenes";
import { around, extentOf, WORLD_WIDTH, type Bbox } from "./geo";
import { fit } from "./useMap";

const MAX_ZOOM = 13;
const AROUND_GREENWICH = [-90, -90, 90, 90];

/** Shows all the scenes of one collection, or with no id, of all. */
export function frameCollection(map: OlMap, collections: Collection[], id: string): void {
  const chosen = collections.filter(collection => collection.id === id || !id);
  const whole = around(chosen.flatMap(({ extent }) => extent?.spatial.bbox.slice(0, 1) ?? []).map(extentOf));
  fit(map, whole, MAX_ZOOM);

  // An extent runs from the least longitude to the greatest, which is the whole world for scenes on both sides of 180°.
  if (getWidth(whole) > WORLD_WIDTH / 2) {
    const position = () => [map.getView().getCenter(), map.getView().getZoom()].join();
    const framed = position();
    void pacificExtent(id)
      .catch(() => undefined)
      .then(extent => extent && position() === framed && fit(map, extent, MAX_ZOOM));
  }
}

/** The extent of a collection's scenes if they all lie in the half of the world round 180°. */
async function pacificExtent(id: string): Promise<Extent | undefined> {
  const body = { collections: id ? [id] : undefined };
  const elsewhere = await search({ ...body, bbox: AROUND_GREENWICH, limit: 1, count: false, fields: { include: ["id"] } });
  if (elsewhere.scenes.length > 0) {
    return undefined;
  }

  // A cell holds a scene's centre, so the scene may reach beyond it.
  const grid = await aggregate(
    ["centroid_grid_frequency"],
    { ...body, centroid_grid_frequency_interval: 1 },
    AbortSignal.timeout(30_000),
  );
  return around(
    grid.centroid_grid_frequency.map(({ bbox }) => {
      const [west, south, east, north] = bbox as Bbox;
      return extentOf([west - 1, south - 1, east + 1, north + 1]);
    }),
  );
}
