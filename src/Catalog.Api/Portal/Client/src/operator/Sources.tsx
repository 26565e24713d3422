import { useState } from "preact/hooks";
import { checkSource, listSources, type Follow, type Source, type SourceCheck } from "../api/follows";
import { words } from "../ui/format";
import { useAction, useLoad } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { Await, Caution, Problem } from "../ui/States";

export function Sources({ follows }: { follows: Follow[] }) {
  const sources = useLoad(null, listSources);
  return (
    <section class="card stack" aria-label="Sources">
      <div>
        <h2>Sources</h2>
        <p class="hint">A check tries one search and one download, for each collection that is followed.</p>
      </div>
      <Await loaded={sources} what="The sources" rows={1}>
        {all => (
          <ul class="rows">
            {all.length === 0 && <li class="muted">No source is saved, so no other catalog is contacted.</li>}
            {all.map(source => (
              <SourceRow key={source.name} source={source} follows={follows.filter(follow => follow.source === source.name)} />
            ))}
          </ul>
        )}
      </Await>
    </section>
  );
}

function SourceRow({ source, follows }: { source: Source; follows: Follow[] }) {
  const [checks, setChecks] = useState<(SourceCheck & { collection: string | undefined })[]>([]);
  const { run, busy, error } = useAction();

  // One collection of a source may be open while another needs its login.
  async function check(): Promise<void> {
    setChecks([]);
    const followed = new Set(follows.map(follow => follow.source_collection));
    for (const collection of followed.size > 0 ? followed : [undefined]) {
      const result = await checkSource(source.name, collection);
      setChecks(earlier => [...earlier, { ...result, collection }]);
    }
  }

  return (
    <li aria-label={source.name}>
      <div class="row">
        <span class="grow clip">
          <strong>{source.name}</strong> {source.secrets.length > 0 && <span class="badge">Has a login</span>}
          <small class="clip">{source.url}</small>
        </span>
        <button class="button" aria-label={`Check ${source.name}`} disabled={busy} onClick={() => run(check)}>
          {busy ? "Checking" : "Check"}
        </button>
      </div>
      {source.warnings.map(warning => (
        <Caution key={warning}>{warning}</Caution>
      ))}
      <div class="checks" aria-live="polite">
        {checks.flatMap(({ collection, steps }) =>
          steps.map(({ step, ok, message }) => (
            <p key={`${collection ?? ""} ${step}`} class={ok ? "notice" : "notice failed"}>
              <Icon name={ok ? "check" : "alert"} />
              <span>
                <strong>
                  {words(step)} {checks.length > 1 && `in ${collection ?? ""} `}
                  {ok ? "works" : "failed"}.
                </strong>{" "}
                {message}
              </span>
            </p>
          )),
        )}
      </div>
      <Problem error={error} />
    </li>
  );
}
