import "./journey.css";
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { importFields, listSets } from "../api/fields";
import { listFollows, listPresets, listSources, saveLogin, startFollow } from "../api/follows";
import { BoundaryInputs, NO_UPLOAD, withFiles } from "../fields/BoundaryInputs";
import { lastImport } from "../fields/Notes";
import { KeyForm } from "../keys/KeyForm";
import { useCaller } from "../keys/useCaller";
import { href, navigate, setParams } from "../route";
import { useDrop } from "../ui/FileInputs";
import { plural } from "../ui/format";
import { useAction, useLoad, useTitle } from "../ui/hooks";
import { DateField, SelectField } from "../ui/Inputs";
import { Await, Caution, Problem } from "../ui/States";
import { choiceOf, collectionsOf, loginOf, providersOf } from "./choice";
import { SourceInputs } from "./SourceInputs";

const MONTHS_BY_DEFAULT = 6;

/** From a boundary file to a follow. It ends on the set's own page, which shows the rest and survives a reload. */
export function JourneyView({ params }: { params: URLSearchParams }) {
  useTitle("Follow a source");
  const caller = useCaller();
  const isAdmin = caller.data?.scope === "admin";
  const sets = useLoad(caller.data, listSets);
  const providers = useLoad(isAdmin, async (_, signal) => {
    const [presets, sources] = await Promise.all([listPresets(null, signal), isAdmin ? listSources(null, signal) : []]);
    return providersOf(presets, sources);
  });
  const [upload, setUpload] = useState(NO_UPLOAD);
  const [choice, setChoice] = useState(choiceOf(params.get("source") ?? "", params.get("collection") ?? undefined));
  const [since, setSince] = useState(params.get("from") ?? defaultStart());
  const [until, setUntil] = useState(params.get("to") ?? "");
  const { run, busy, error } = useAction();
  const savedSet = params.get("set") ?? "";
  const provider = providers.data?.find(({ name }) => name === choice.name) ?? providers.data?.[0];

  // What was typed for one source must not go to another that takes its place at the head of the list.
  const ownChoice = provider && provider.name !== choice.name ? choiceOf(provider.name) : choice;

  // A dropped file takes the place of a saved set, which shows no drop zone.
  useDrop(files => {
    if (savedSet) {
      setParams({ set: undefined });
      setUpload(withFiles(upload, files));
    }
  });

  async function saveFields(): Promise<string> {
    const imported = await importFields(upload);
    lastImport.set(imported);

    // Should a later step fail, the next try starts from the saved set.
    setParams({ set: imported.id });
    setUpload(NO_UPLOAD);
    sets.reload();
    return imported.id;
  }

  async function follow(): Promise<void> {
    const collections = provider ? collectionsOf(provider, ownChoice) : [];
    if (!savedSet && upload.files.length === 0) {
      throw new Error("Drop a boundary file first.");
    }

    if (!provider || collections.length === 0) {
      throw new Error("Choose at least one collection.");
    }

    if (!since || (until && until < since)) {
      throw new Error("Give the season a start, and no end before it.");
    }

    const set = savedSet || (await saveFields());
    if (provider.preset && loginOf(provider, ownChoice) && Object.values(ownChoice.login).some(Boolean)) {
      await saveLogin(provider.preset, provider.saved, ownChoice.login);
      setChoice({ ...ownChoice, login: {} });
      providers.reload();
    }

    // A collection that is followed already gets the new season, and keeps the rest.
    const earlier = (await listFollows()).filter(each => each.source === provider.name && each.field_set === set);
    for (const id of collections) {
      const { collection, every_minutes } = earlier.find(each => each.source_collection === id) ?? {};
      await startFollow({
        source: provider.name,
        source_collection: id,
        field_set: set,
        // The days are the browser's, as in the reports: a morning pass over New Zealand falls on the UTC day before.
        since: new Date(`${since}T00:00:00`).toISOString(),
        until: until ? new Date(`${until}T23:59:59.999`).toISOString() : undefined,
        collection,
        every_minutes,
      });
    }

    navigate(href(["fields", set]));
  }

  function submit(event: Event): void {
    event.preventDefault();
    run(follow);
  }

  return (
    <div class="page stack journey">
      <header>
        <h1>Find the clear dates of your fields</h1>
        <p class="muted">Bring your boundaries and pick a public catalog. Its cloud masks are then measured over each field.</p>
      </header>
      <Problem error={caller.error} retry={caller.reload} />
      {!caller.loading && !isAdmin && (
        <Step title="Enter the admin key">
          {caller.data && (
            <Caution>
              The key “{caller.data.name}” has {caller.data.scope} scope. Following a source needs an admin key.
            </Caution>
          )}
          <KeyForm />
        </Step>
      )}
      <form class="stack" onSubmit={submit}>
        <Step title="Bring your fields">
          {sets.data && (sets.data.length > 0 || savedSet) && (
            <SelectField
              label="Fields"
              value={savedSet}
              options={[
                ["", "A new boundary file"],
                ...sets.data.map(set => [set.id, `${set.id} (${plural(set.field_count, "field")})`] as const),
              ]}
              onChange={set => setParams({ set })}
            />
          )}
          {!savedSet && <BoundaryInputs upload={upload} sets={sets.data ?? []} onChange={setUpload} />}
        </Step>
        <Step title="Choose a source">
          <Await loaded={providers} what="The sources" rows={2}>
            {all => provider && <SourceInputs providers={all} provider={provider} choice={ownChoice} onChange={setChoice} />}
          </Await>
        </Step>
        <Step title="Choose a season">
          <div class="pair">
            <DateField label="From" value={since} onChange={setSince} />
            <DateField label="To, or empty to keep it current" value={until} onChange={setUntil} />
          </div>
        </Step>
        <Problem error={error} />
        <footer class="row">
          <p class="grow hint">
            {isAdmin ? "The source is told the area around your fields, and the dates." : "Enter the admin key above to start."}
          </p>
          <button class="button primary" disabled={!isAdmin || providers.loading || busy} aria-busy={busy}>
            Find clear dates
          </button>
        </footer>
      </form>
      <p class="hint other-ways">
        Have masks of your own? <a href="#/operator">Upload a scene</a>, or load an archive with <code>catalog import</code>.
      </p>
    </div>
  );
}

function Step({ title, children }: { title: string; children: ComponentChildren }) {
  return (
    <section class="card stack step" aria-label={title}>
      <h2>{title}</h2>
      {children}
    </section>
  );
}

function defaultStart(): string {
  const today = new Date();
  return new Date(Date.UTC(today.getFullYear(), today.getMonth() - MONTHS_BY_DEFAULT)).toISOString().slice(0, 10);
}
