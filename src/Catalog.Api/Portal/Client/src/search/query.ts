import type { Search } from "../api/scenes";
import type { Params } from "../route";
import type { Range } from "../ui/Sliders";
import { Store } from "../ui/store";
import { numbers, readArea, type Area } from "./area";

export const SORTS = {
  newest: { label: "Newest first", field: "datetime", direction: "desc" },
  oldest: { label: "Oldest first", field: "datetime", direction: "asc" },
  p: { label: "Lowest P first", field: "quality:cloud_percent", direction: "asc" },
  k: { label: "Lowest K first", field: "quality:cloud_concentration", direction: "asc" },
  plots: { label: "Most clear plots first", field: "quality:clear_plot_percent", direction: "desc" },
  clear: { label: "Clearest over the area", field: "aoi:clear_percent", direction: "desc" },
} as const;

export type Sort = keyof typeof SORTS;

export interface Query {
  collection: string;
  from: string;
  to: string;
  p: Range;
  k: Range;

  /** The least percent of plots that must be clear. */
  plots: number;
  area: Area | undefined;

  /** The least percent of the area that must be clear. */
  clear: number;
  sort: Sort;
}

export const ANY: Range = [0, 100];

export const NO_FILTERS: Params = Object.fromEntries(
  ["collection", "from", "to", "p", "k", "plots", "bbox", "area", "clear"].map(name => [name, undefined]),
);

/** Where the Search tab leads, so that a look at a scene does not lose the search. */
export const lastSearch = new Store("#/search");

export const isAny = ([min, max]: Range): boolean => min <= 0 && max >= 100;

export const rangeParam = (range: Range): string | undefined => (isAny(range) ? undefined : range.join());

/** @throws Error when the URL has been damaged. */
export function readQuery(params: URLSearchParams): Query {
  const area = readArea(params);
  const range = (name: string) => numbers(params.get(name) ?? ANY.join(), name, length => length === 2) as [number, number];
  const least = (name: string) => numbers(params.get(name) ?? "0", name, length => length === 1)[0] ?? 0;
  const sort = (Object.keys(SORTS) as Sort[]).find(name => name === params.get("sort") && (name !== "clear" || area));
  return {
    collection: params.get("collection") ?? "",
    from: params.get("from") ?? "",
    to: params.get("to") ?? "",
    p: range("p"),
    k: range("k"),
    plots: least("plots"),
    area,
    clear: area ? least("clear") : 0,
    sort: sort ?? "newest",
  };
}

export const intervalOf = (from: string, to: string): string | undefined =>
  from || to ? `${from ? `${from}T00:00:00Z` : ".."}/${to ? `${to}T23:59:59.999999Z` : ".."}` : undefined;

/** The conditions on collection, time and place. The P-K diagram shows all that these match. */
export function scopeOf({ collection, from, to, area }: Query): Search {
  return { collections: collection ? [collection] : undefined, datetime: intervalOf(from, to), ...area };
}

/** Every condition. An end of a range is left out, because any limit on a measure also drops the unmeasured scenes. */
export function conditionsOf(query: Query): Search {
  const { p, k, plots, clear } = query;
  return {
    ...scopeOf(query),
    p_min: p[0] > 0 ? p[0] : undefined,
    p_max: p[1] < 100 ? p[1] : undefined,
    k_min: k[0] > 0 ? k[0] : undefined,
    k_max: k[1] < 100 ? k[1] : undefined,
    clear_plots_min: plots > 0 ? plots : undefined,
    aoi_clear_min: clear > 0 || query.sort === "clear" ? clear : undefined,
  };
}

export function searchOf(query: Query): Search {
  const { field, direction } = SORTS[query.sort];
  return { ...conditionsOf(query), sortby: [{ field, direction }] };
}

/** Such a search reads masks, and so cannot be aggregated. */
export const measuresArea = (search: Search): boolean => search.aoi_clear_min !== undefined;

export const filterCount = ({ collection, from, to, p, k, plots, area, clear }: Query): number =>
  [collection, from || to, !isAny(p), !isAny(k), plots, area, clear].filter(Boolean).length;
