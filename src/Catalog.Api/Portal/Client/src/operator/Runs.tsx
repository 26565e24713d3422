import { useEffect, useState } from "preact/hooks";
import { listRuns, startRun, steerRun, type Run, type RunCommand, type RunScope } from "../api/operations";
import { count, moment, plural, words } from "../ui/format";
import { useAction, useLatest, useLoad, usePolling } from "../ui/hooks";
import { SelectField } from "../ui/Inputs";
import { Await, Problem } from "../ui/States";

const MOST_RUNS = 8;
const SCOPES: Record<RunScope, string> = { stale: "Stale scenes", failed: "Failed scenes", all: "All scenes" };
const COMMANDS: Partial<Record<Run["state"], RunCommand[]>> = { running: ["pause", "cancel"], paused: ["resume", "cancel"] };

export function Runs({ collections, version, onChange }: { collections: string[]; version: number; onChange: () => void }) {
  const runs = useLoad(version, (_, signal) => listRuns(MOST_RUNS, signal));
  const [collection, setCollection] = useState("");
  const [scope, setScope] = useState<RunScope>("stale");
  const action = useAction();
  const running = runs.data?.filter(run => run.state === "running").length ?? 0;
  const notify = useLatest(onChange);
  usePolling(runs, running > 0 ? 1000 : 15_000);

  // Runs when the count of running runs is about to change from more than none, which is when results have changed.
  useEffect(() => (running > 0 ? () => notify.current() : undefined), [running, notify]);

  function start(event: Event): void {
    event.preventDefault();
    action.run(() => startRun(scope, collection ? { collections: [collection] } : {}).then(onChange));
  }

  return (
    <section class="card stack" aria-label="Reprocessing">
      <div>
        <h2>Reprocessing</h2>
        <p class="hint">
          A scene is stale after a change of method or of its collection's settings. Old results stay until replaced.
        </p>
      </div>
      <form class="inline-form" onSubmit={start}>
        <SelectField
          label="Measure again"
          value={scope}
          options={Object.entries(SCOPES) as [RunScope, string][]}
          onChange={setScope}
        />
        <SelectField
          label="In"
          value={collection}
          options={[["", "All collections"], ...collections.map(id => [id, id] as const)]}
          onChange={setCollection}
        />
        <button class="button primary" disabled={action.busy}>
          Start run
        </button>
      </form>
      <Problem error={action.error} />
      <Await loaded={runs} what="The runs" rows={1}>
        {all => (
          <ul class="rows">
            {all.length === 0 && <li class="muted">No run has been started yet.</li>}
            {all.map(run => (
              <RunRow key={run.id} run={run} onCommand={command => action.run(() => steerRun(run, command).then(onChange))} />
            ))}
          </ul>
        )}
      </Await>
    </section>
  );
}

function RunRow({ run, onCommand }: { run: Run; onCommand: (command: RunCommand) => void }) {
  const commands = COMMANDS[run.state];
  const within = run.search.ids ?? run.search.collections;
  const outcome = [
    run.total === null ? commands && "Selecting scenes" : `${count(run.processed)} of ${plural(run.total, "scene")}`,
    `${count(run.changed)} changed`,
    run.recovered > 0 && `${count(run.recovered)} recovered`,
    run.failed > 0 && `${count(run.failed)} failed`,
    ...run.suitability_changes.map(
      ({ from, to, scenes }) => `${count(scenes)} from ${from ?? "unmeasured"} to ${to ?? "unmeasured"}`,
    ),
  ];
  return (
    <li class="run">
      <div class="row">
        <span class="grow clip">
          <strong>{SCOPES[run.scope]}</strong> {Array.isArray(within) && <span class="muted">· {within.join(", ")}</span>}
          <small>
            Run {run.id} · {moment(run.created_at)}
          </small>
        </span>
        {commands?.map((command, index) => (
          <button key={index} class="button quiet" onClick={() => onCommand(command)}>
            {words(command)}
          </button>
        ))}
        <span class={`badge ${run.state}`}>{words(run.state)}</span>
      </div>
      {commands && <progress value={run.processed} max={Math.max(1, run.total ?? 1)} aria-label={`Run ${run.id}`} />}
      <p class="outcome">{outcome.filter(Boolean).join(" · ")}</p>
      <Problem error={run.error ? new Error(run.error) : undefined} />
    </li>
  );
}
