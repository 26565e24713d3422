import "./search.css";
import { useEffect, useMemo, useState } from "preact/hooks";
import { getLimits, listCollections, PAPER_LIMITS, type Scene } from "../api/scenes";
import { href } from "../route";
import { asError, useLoad, usePolling, useTitle } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { Empty } from "../ui/States";
import { Diagram } from "./Diagram";
import { CloudFilters, ScopeFilters } from "./Filters";
import { filterCount, lastSearch, readQuery, type Query } from "./query";
import { Results } from "./Results";
import { SearchMap } from "./SearchMap";
import { useResults } from "./useResults";

export function SearchView({ params }: { params: URLSearchParams }) {
  useTitle("Search");
  const query = useMemo(() => tryRead(params), [params]);
  return query instanceof Error ? (
    <Empty icon="alert" title="This link is damaged">
      <p>{query.message}</p>
      <a href="#/search">Start a new search</a>
    </Empty>
  ) : (
    <Workspace query={query} params={params} />
  );
}

function Workspace({ query, params }: { query: Query; params: URLSearchParams }) {
  const listing = useLoad(null, listCollections);
  const collections = listing.data;
  usePolling(listing, listing.error ? 5000 : undefined);
  const limits = useLoad(query.collection, getLimits).data ?? PAPER_LIMITS;
  const results = useResults(query);
  const [pointed, point] = useState<Scene>();
  const [filtersOpen, setFiltersOpen] = useState(false);
  useEffect(() => lastSearch.set(href(["search"], Object.fromEntries(params))), [params]);

  const filters = filterCount(query);
  return (
    <div class="search">
      <h1 class="unseen">Search scenes</h1>
      <button
        class="filters-toggle"
        aria-expanded={filtersOpen}
        aria-controls="filters"
        onClick={() => setFiltersOpen(!filtersOpen)}
      >
        <Icon name="filter" /> Filters and P-K diagram {filters > 0 && <span class="pill">{filters}</span>}
      </button>
      <section id="filters" class={filtersOpen ? "filters open" : "filters"} aria-label="Filters">
        <ScopeFilters query={query} collections={collections ?? []} />
        <CloudFilters query={query} limits={limits}>
          <Diagram query={query} limits={limits} pointed={pointed} onPoint={point} />
        </CloudFilters>
      </section>
      <SearchMap query={query} params={params} collections={collections} listed={results.scenes} pointed={pointed} />
      <Results query={query} params={params} results={results} pointed={pointed} onPoint={point} />
    </div>
  );
}

function tryRead(params: URLSearchParams): Query | Error {
  try {
    return readQuery(params);
  } catch (error) {
    return asError(error);
  }
}
