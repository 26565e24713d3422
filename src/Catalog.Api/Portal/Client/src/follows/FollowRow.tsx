import "./follows.css";
import { useState } from "preact/hooks";
import { isFilling, runAgain, stopFollow, type Follow } from "../api/follows";
import { href } from "../route";
import { Dialog } from "../ui/Dialog";
import { count, day, localDate, moment, plural } from "../ui/format";
import { useAction } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { Caution, Problem } from "../ui/States";

const STATES = { searching: "Searching", measuring: "Measuring", current: "Up to date", failed: "Failed" };

/** One follow: how far it has come, what went wrong, and what can be done about it. */
export function FollowRow({ follow, onChange }: { follow: Follow; onChange: () => void }) {
  const { run, busy, error } = useAction();
  const [isStopping, setStopping] = useState(false);
  const { source, field_set: set, state, scenes } = follow;
  const name = `${source}/${follow.source_collection}`;
  const hasNoMasks = scenes.total > 0 && scenes.without_mask === scenes.total;
  const isIncomplete = state === "current" && (hasNoMasks || errorsOf(follow).length > 0);

  function stop(): void {
    setStopping(false);
    run(() => stopFollow(follow).then(onChange));
  }

  return (
    <li class="follow" aria-label={name}>
      <div class="row">
        <span class="grow">
          <strong>{name}</strong>{" "}
          <span class={`badge ${isIncomplete ? "incomplete" : state}`} role="status">
            {isIncomplete ? "Incomplete" : STATES[state]}
          </span>
          <small>
            Over {set ? <a href={href(["fields", set])}>{set}</a> : follow.bbox?.join(", ")}, from {day(localDate(follow.since))}
            {follow.until && ` to ${day(localDate(follow.until))}`} · {scheduleOf(follow)}
          </small>
        </span>
        <button class="button quiet" disabled={busy} onClick={() => run(() => runAgain(follow).then(onChange))}>
          <Icon name="retry" /> Run again
        </button>
        <button class="button quiet" disabled={busy} onClick={() => setStopping(true)}>
          <Icon name="close" /> Stop
        </button>
      </div>
      {/* While the search goes on, the total is not known. */}
      {state === "searching" && <progress aria-label="Searching" />}
      {state === "measuring" && <progress aria-label="Measuring" value={scenes.total - scenes.pending} max={scenes.total} />}
      <p class="outcome">{outcomeOf(follow)}</p>
      {follow.warnings.map(warning => (
        <Caution key={warning}>{warning}</Caution>
      ))}
      <Errors follow={follow} />
      <Problem error={error} />
      {isStopping && (
        <Dialog title={`Stop following ${name}?`} onClose={() => setStopping(false)}>
          <p>No new scenes will be looked for. Those already found stay in the catalog.</p>
          <button class="button primary" onClick={stop}>
            Stop following
          </button>
        </Dialog>
      )}
    </li>
  );
}

const errorsOf = (follow: Follow): string[] => [...(follow.last_run?.errors ?? []), ...follow.mask_errors];

/** One cause usually fails many scenes, so only the first is spelled out at once. */
function Errors({ follow }: { follow: Follow }) {
  const [first, ...others] = errorsOf(follow);
  const { field_set: set, source, source_collection: collection, since, until } = follow;
  return first === undefined ? null : (
    <div class="notice failed">
      <Icon name="alert" />
      <div class="errors">
        <p>{first}</p>
        {others.length > 0 && (
          <details>
            <summary>{plural(others.length, "more error")}</summary>
            {others.map((text, index) => (
              <p key={index}>{text}</p>
            ))}
          </details>
        )}
        {set && (
          <a
            href={href(["follow"], { set, source, collection, from: localDate(since), to: until ? localDate(until) : undefined })}
          >
            Change the login, the source or the season
          </a>
        )}
      </div>
    </div>
  );
}

function scheduleOf({ last_run: last, next_run_at: next, state }: Follow): string {
  if (!last) {
    return "Waiting for a worker";
  }

  if (!last.finished_at) {
    return `Running since ${moment(last.started_at)}`;
  }

  return `Last run ${moment(last.finished_at)}${state !== "searching" ? ` · Next ${moment(next)}` : ""}`;
}

function outcomeOf(follow: Follow): string {
  const { scenes, last_run: last } = follow;
  if (scenes.total === 0) {
    return isFilling(follow) ? "No scene found yet" : "No scene was found";
  }

  const parts = [
    `${count(scenes.done)} of ${plural(scenes.total, "scene")} measured`,
    scenes.failed > 0 && `${count(scenes.failed)} failed`,
    scenes.without_mask > 0 && `${count(scenes.without_mask)} without a mask`,
    last && last.failed > 0 && `${plural(last.failed, "Item")} refused`,
  ];
  return parts.filter(Boolean).join(" · ");
}
