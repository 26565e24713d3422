import { useMemo, useState } from "preact/hooks";
import { aggregate, BRIEF_FIELDS, search, type Bucket, type Page, type Scene, type Search } from "../api/scenes";
import { useAction, useLoad, type Action, type Loaded } from "../ui/hooks";
import { classOf, SUITABILITIES } from "../ui/Suitability";
import { conditionsOf, measuresArea, searchOf, type Query } from "./query";

const PAGE_SIZE = 24;
const FIELDS = {
  include: [
    ...BRIEF_FIELDS,
    "geometry",
    "assets",
    "properties.title",
    "properties.quality:warnings",
    "properties.quality:clear_plot_percent",
    "properties.quality:estimated",
    "properties.quality:estimate_confidence",
    "properties.quality:estimate_reason",
    "properties.aoi:clear_percent",
    "properties.quality:data_loss_percent",
  ],
};

export interface ResultList {
  first: Loaded<Page>;
  scenes: Scene[];

  /** Undefined while it is being counted, and for a search that would have to read every mask to tell. */
  total: number | undefined;
  bySuitability: Bucket[] | undefined;
  isCounting: boolean;
  more: Action;
  loadMore: (() => void) | undefined;
}

/** The pages loaded so far. The counts come apart from them, so that the first page never waits for a count. */
export function useResults(query: Query): ResultList {
  const body = { ...searchOf(query), limit: PAGE_SIZE, fields: FIELDS };
  const first = useLoad(body, search);
  const counts = useLoad(conditionsOf(query), count);
  const more = useAction();
  const [later, setLater] = useState<{ first: Page | undefined; pages: Page[] }>();

  const pages = useMemo(
    () => (first.data ? [first.data, ...(later?.first === first.data ? later.pages : [])] : []),
    [first.data, later],
  );
  const scenes = useMemo(() => pages.flatMap(page => page.scenes), [pages]);
  const token = pages.at(-1)?.next;
  const isComplete = first.data !== undefined && token === undefined;

  async function loadMore(): Promise<void> {
    setLater({ first: first.data, pages: [...pages.slice(1), await search({ ...body, token })] });
  }

  return {
    first,
    scenes,
    total: isComplete ? scenes.length : counts.data?.total_count,
    bySuitability: isComplete ? tally(scenes) : counts.data?.suitability_frequency,
    isCounting: counts.loading,
    more,
    loadMore: token === undefined ? undefined : () => more.busy || first.loading || more.run(loadMore),
  };
}

function tally(scenes: Scene[]): Bucket[] {
  return SUITABILITIES.map(key => ({ key, frequency: scenes.filter(scene => classOf(scene) === key).length }));
}

async function count(conditions: Search, signal: AbortSignal) {
  return measuresArea(conditions) ? null : aggregate(["total_count", "suitability_frequency"], conditions, signal);
}
