import { useState } from "preact/hooks";
import { apiPath, fetchJson, sessionKey } from "../api/client";
import type { Schemas } from "../api/schemas";
import { Download } from "../ui/Download";
import { day } from "../ui/format";
import { useAction, useLoad } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { TextField } from "../ui/Inputs";
import { Await, Problem } from "../ui/States";
import { linkOf } from "./linkOf";
import { searchOf, type Query } from "./query";

type Saved = Schemas["SavedSearchView"];

export function SavedSearches({ query, onOpened }: { query: Query; onOpened: () => void }) {
  const list = useLoad(null, async (_, signal) => (await fetchJson<Schemas["SavedSearchList"]>("searches", { signal })).searches);
  const [name, setName] = useState("");
  const change = useAction();
  const hasKey = sessionKey.value !== undefined;
  const replaces = list.data?.some(({ id }) => id === name.trim());

  function save(event: Event): void {
    event.preventDefault();
    change.run(async () => {
      await fetchJson(apiPath(["searches", name.trim()]), { method: "PUT", body: searchOf(query) });
      setName("");
      list.reload();
    });
  }

  function remove({ id }: Saved): void {
    if (confirm(`Delete “${id}” for everyone who uses it?`)) {
      change.run(() => fetchJson(apiPath(["searches", id]), { method: "DELETE" }).then(list.reload));
    }
  }

  return (
    <>
      {hasKey ? (
        <form class="inline-form" onSubmit={save}>
          <TextField label="Save this search as" value={name} onChange={setName} placeholder="clear-summer" required />
          <button class="button primary" disabled={change.busy}>
            {replaces ? "Replace" : "Save"}
          </button>
        </form>
      ) : (
        <p class="notice">
          <Icon name="key" />
          <span>
            Saving a search for your team needs <a href="#/operator">an API key</a>. The page's address holds this one too, so a
            bookmark keeps it.
          </span>
        </p>
      )}
      <Problem error={change.error} />
      <Await loaded={list} what="The saved searches" rows={1}>
        {searches => (
          <ul class="rows">
            {searches.length === 0 && <li class="muted">Nothing is saved yet.</li>}
            {searches.map(saved => (
              <SavedRow key={saved.id} saved={saved} onOpened={onOpened} onRemove={hasKey ? remove : undefined} />
            ))}
          </ul>
        )}
      </Await>
    </>
  );
}

function SavedRow({ saved, onOpened, onRemove }: { saved: Saved; onOpened: () => void; onRemove?: (saved: Saved) => void }) {
  const link = linkOf(saved.search);
  return (
    <li class="row">
      <span class="grow">
        {link ? (
          <a href={link} onClick={onOpened}>
            {saved.id}
          </a>
        ) : (
          saved.id
        )}
        <small>
          Saved {day(saved.updated)}
          {!link && ". It has conditions that this page cannot show."}
        </small>
      </span>
      <Download class="button quiet" path={apiPath(["searches", saved.id, "items"], { f: "csv" })} name={`${saved.id}.csv`}>
        <Icon name="download" /> CSV
      </Download>
      {onRemove && (
        <button class="button quiet square" aria-label={`Delete ${saved.id}`} onClick={() => onRemove(saved)}>
          <Icon name="close" />
        </button>
      )}
    </li>
  );
}
