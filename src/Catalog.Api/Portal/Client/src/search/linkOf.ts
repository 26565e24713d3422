import type { Geometry } from "geojson";
import type { Search } from "../api/scenes";
import type { Schemas } from "../api/schemas";
import type { Bbox } from "../map/geo";
import { href, type Params } from "../route";
import { areaParams, boundaryArea } from "./area";
import { rangeParam, readQuery, searchOf, SORTS } from "./query";

type Saved = Schemas["SavedSearchView"]["search"];

/** The page for a search. One saved through the API may say more than the page can, and is then not shown as something less. */
export function linkOf(search: Saved): string | undefined {
  try {
    const link = href(["search"], paramsOf(search));
    const shown = searchOf(readQuery(new URLSearchParams(link.split("?")[1])));
    return essence(shown) === essence(search) ? link : undefined;
  } catch {
    return undefined;
  }
}

/** A search's conditions, spelled so that equal ones compare equal. */
function essence(search: Saved): string {
  return Object.entries(search)
    .filter(([name, value]) => name !== "sortby" && value !== undefined)
    .map(([name, value]) => JSON.stringify([name, name === "intersects" ? boundaryArea(value as Geometry) : value]))
    .sort()
    .join();
}

function paramsOf(search: Saved): Params {
  const known = search as Search & { bbox?: Bbox };
  const [from, to] = (known.datetime ?? "").split("/").map(end => /^\d{4}-\d\d-\d\d/.exec(end)?.[0]);
  const [order] = known.sortby ?? [];
  return {
    collection: known.collections?.[0],
    from,
    to,
    p: rangeParam([known.p_min ?? 0, known.p_max ?? 100]),
    k: rangeParam([known.k_min ?? 0, known.k_max ?? 100]),
    plots: known.clear_plots_min,
    ...areaParams(known.intersects ? boundaryArea(known.intersects) : known.bbox && { bbox: known.bbox }),
    clear: known.aoi_clear_min,
    sort: Object.entries(SORTS).find(([, sort]) => sort.field === order?.field && sort.direction === order.direction)?.[0],
  };
}
