import { useState } from "preact/hooks";
import { startRun } from "../api/operations";
import { BRIEF_FIELDS, keyOf, search, timeOf, type Scene, type Search } from "../api/scenes";
import { sceneHref } from "../scene/links";
import { count, day } from "../ui/format";
import { useAction, useLoad } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { Await, Problem } from "../ui/States";

const FAILED: Search = {
  filter: { op: "=", args: [{ property: "quality:status" }, "failed"] },
  fields: { include: [...BRIEF_FIELDS, "properties.quality:error"] },
  count: true,
};

const FIRST_SHOWN = 5;

export function FailedScenes({ version, onChange }: { version: string; onChange: () => void }) {
  const [limit, setLimit] = useState(FIRST_SHOWN);
  const failed = useLoad({ limit, version }, (input, signal) => search({ ...FAILED, limit: input.limit }, signal));
  const { run, busy, error } = useAction();
  const retry = (scene?: Scene) =>
    run(() => startRun("failed", scene ? { collections: [scene.collection], ids: [scene.id] } : {}).then(onChange));
  const matched = failed.data?.matched ?? 0;
  return (
    <section class="card stack" aria-label="Failed scenes">
      <header class="row">
        <h2>Failed scenes</h2>
        <span class="grow">{matched > 0 && <span class="pill">{count(matched)}</span>}</span>
        {matched > 1 && (
          <button class="button" disabled={busy} onClick={() => retry()}>
            <Icon name="retry" /> Retry all
          </button>
        )}
      </header>
      <Problem error={error} />
      <Await loaded={failed} what="The failed scenes" rows={1}>
        {({ scenes, next }) => (
          <ul class="rows">
            {scenes.length === 0 && (
              <li class="row muted">
                <Icon name="check" /> No scene has failed.
              </li>
            )}
            {scenes.map(scene => (
              <li key={keyOf(scene)}>
                <div class="row">
                  <span class="grow clip">
                    <a href={sceneHref(scene)}>{scene.id}</a>
                    <small>
                      {scene.collection} · {day(timeOf(scene))}
                    </small>
                  </span>
                  <button class="button quiet" aria-label={`Retry ${scene.id}`} disabled={busy} onClick={() => retry(scene)}>
                    <Icon name="retry" /> Retry
                  </button>
                </div>
                <p class="cause">{scene.properties["quality:error"]}</p>
              </li>
            ))}
            {next && (
              <li>
                <button class="link" onClick={() => setLimit(limit + 50)}>
                  Show more
                </button>
              </li>
            )}
          </ul>
        )}
      </Await>
    </section>
  );
}
