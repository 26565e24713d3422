import "./results.css";
import { frequencyOf, keyOf, previewPath, textOf, timeOf, type Bucket, type Scene } from "../api/scenes";
import { navigate, setParams } from "../route";
import { readSceneRef, sceneHref } from "../scene/links";
import { Estimate } from "../ui/Estimate";
import { Figures } from "../ui/Figures";
import { count, day, plural, shortCount, words } from "../ui/format";
import { Icon } from "../ui/Icon";
import { Select } from "../ui/Inputs";
import { Picture } from "../ui/Picture";
import { Await, Empty, Problem } from "../ui/States";
import { Mark, SUITABILITIES } from "../ui/Suitability";
import { Warnings } from "../ui/Warnings";
import { filterCount, NO_FILTERS, SORTS, type Query } from "./query";
import { SearchActions } from "./SearchActions";
import type { ResultList } from "./useResults";

interface Props {
  query: Query;
  params: URLSearchParams;
  results: ResultList;
  pointed: Scene | undefined;
  onPoint: (scene: Scene | undefined) => void;
}

export function Results({ query, params, results, pointed, onPoint }: Props) {
  const { first, scenes, total, more, loadMore } = results;
  const sorts = Object.entries(SORTS).filter(([name]) => name !== "clear" || query.area);
  const picked = readSceneRef(params.get("compare"));

  function pick(scene: Scene): void {
    if (picked && keyOf(picked) !== keyOf(scene)) {
      setParams({ compare: undefined });
      navigate(sceneHref(picked, scene));
    } else {
      setParams({ compare: picked ? undefined : keyOf(scene) });
    }
  }

  return (
    <section class="results" aria-label="Results" aria-busy={first.loading}>
      <header aria-busy={results.isCounting}>
        {" "}
        <div class="row spread">
          <h2 aria-live="polite">
            {!first.data ? "Scenes" : total === undefined ? `${count(scenes.length)}+ scenes` : plural(total, "scene")}
          </h2>
          <Select
            label="Sort"
            value={query.sort}
            options={sorts.map(([name, { label }]) => [name, label])}
            onChange={sort => setParams({ sort })}
          />
        </div>
        <Tally buckets={first.error ? undefined : results.bySuitability} />
      </header>
      <div class="listing">
        <Await loaded={first} what="The scenes" rows={6}>
          {() => (
            <>
              {scenes.length === 0 && !loadMore && <NoScenes isFiltered={filterCount(query) > 0} />}
              <ul>
                {scenes.map(scene => (
                  <Result
                    key={keyOf(scene)}
                    scene={scene}
                    isPointed={pointed !== undefined && keyOf(pointed) === keyOf(scene)}
                    isPicked={picked !== undefined && keyOf(picked) === keyOf(scene)}
                    onPoint={onPoint}
                    onPick={pick}
                  />
                ))}
              </ul>
              <Problem error={more.error} />
              {loadMore && (
                <button class="button more" aria-busy={more.busy} onClick={loadMore}>
                  Show more
                </button>
              )}
            </>
          )}
        </Await>
      </div>
      <footer>
        {picked && (
          <p class="notice" role="status">
            <Icon name="compare" />
            <span>Pick a second scene to compare with {picked.id}.</span>
            <button class="link" onClick={() => setParams({ compare: undefined })}>
              Cancel
            </button>
          </p>
        )}
        <SearchActions query={query} />
      </footer>
    </section>
  );
}

/** The legend of the map and the diagram, with how many scenes each class has. */
function Tally({ buckets }: { buckets: Bucket[] | undefined }) {
  return (
    <ul class="tally" aria-label="Scenes by suitability">
      {SUITABILITIES.map(name => (
        <li key={name}>
          <b>{buckets ? shortCount(frequencyOf(buckets, name)) : "–"}</b>
          <span>
            <Mark of={name} /> {words(name)}
          </span>
        </li>
      ))}
    </ul>
  );
}

function NoScenes({ isFiltered }: { isFiltered: boolean }) {
  return isFiltered ? (
    <Empty icon="search" title="No scene matches">
      <p>Widen the dates, the area, or the ranges of P and K.</p>
      <button class="button" onClick={() => setParams(NO_FILTERS)}>
        Reset the filters
      </button>
    </Empty>
  ) : (
    <Empty icon="image" title="The catalog is empty">
      <p>
        <a href="#/follow">Follow a public catalog</a>, <a href="#/operator">upload a scene</a>, or load an archive with{" "}
        <code>catalog import</code>.
      </p>
    </Empty>
  );
}

interface ResultProps {
  scene: Scene;
  isPointed: boolean;
  isPicked: boolean;
  onPoint: Props["onPoint"];
  onPick: (scene: Scene) => void;
}

function Result({ scene, isPointed, isPicked, onPoint, onPick }: ResultProps) {
  const [enter, leave] = [() => onPoint(scene), () => onPoint(undefined)];
  const about = [day(timeOf(scene)), textOf(scene, "title") ?? scene.collection].join(" · ");
  return (
    <li class={isPointed ? "result pointed" : "result"} onMouseEnter={enter} onMouseLeave={leave}>
      <a href={sceneHref(scene)} onFocus={enter} onBlur={leave}>
        <Picture path={previewPath(scene)} />
        <span class="facts">
          <strong title={scene.id}>{scene.id}</strong>
          <small title={about}>{about}</small>
          <Figures scene={scene} />
          <Estimate scene={scene} />
          <Warnings codes={scene.properties["quality:warnings"]} />
        </span>
      </a>
      <button
        class="button quiet square"
        title="Compare"
        aria-label={`Compare ${scene.id}`}
        aria-pressed={isPicked}
        onClick={() => onPick(scene)}
      >
        <Icon name="compare" />
      </button>
    </li>
  );
}
