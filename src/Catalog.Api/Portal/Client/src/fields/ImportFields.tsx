import { useState } from "preact/hooks";
import { sessionKey } from "../api/client";
import { BOUNDARY_FILES, BOUNDARY_KINDS, importFields } from "../api/fields";
import { href, navigate } from "../route";
import { Dialog } from "../ui/Dialog";
import { DropZone } from "../ui/FileInputs";
import { plural } from "../ui/format";
import { useAction } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { TextField } from "../ui/Inputs";
import { Problem } from "../ui/States";
import { Notes } from "./Notes";

export function ImportFields({ onImported, onClose }: { onImported: () => void; onClose: () => void }) {
  return (
    <Dialog title="Import fields" onClose={onClose}>
      {sessionKey.value === undefined ? (
        <p class="notice">
          <Icon name="key" />
          <span>
            Importing needs <a href="#/operator">an API key</a>. Without one, you can drop a boundary file on{" "}
            <a href="#/search">the search map</a>.
          </span>
        </p>
      ) : (
        <ImportForm onImported={onImported} onClose={onClose} />
      )}
    </Dialog>
  );
}

function ImportForm({ onImported, onClose }: { onImported: () => void; onClose: () => void }) {
  const [files, setFiles] = useState<File[]>([]);
  const [name, setName] = useState("");
  const [crs, setCrs] = useState("");
  const [swapAxes, setSwapAxes] = useState(false);
  const [imported, setImported] = useState<Awaited<ReturnType<typeof importFields>>>();
  const { run, busy, error } = useAction();

  function choose(chosen: File[]): void {
    setFiles(chosen);
    setName(name || (chosen[0]?.name.replace(/\.\w+$/, "") ?? ""));
  }

  function submit(event: Event): void {
    event.preventDefault();
    run(async () => {
      const set = await importFields(name.trim(), files, crs.trim(), swapAxes);
      setImported(set);
      onImported();
      navigate(href(["fields", set.id]));
    });
  }

  return imported ? (
    <>
      <p role="status">Imported {plural(imported.field_count, "field")}.</p>
      <Notes notes={imported.notes} />
      <button class="button primary" onClick={onClose}>
        Done
      </button>
    </>
  ) : (
    <form class="stack" onSubmit={submit}>
      <DropZone
        title={files.map(file => file.name).join(", ") || "Drop a boundary file"}
        accept={BOUNDARY_FILES}
        onFiles={choose}
      >
        {BOUNDARY_KINDS}
      </DropZone>
      <div class="pair">
        <TextField label="Name of the set" value={name} onChange={setName} required />
        <TextField label="CRS, if the file has none" value={crs} onChange={setCrs} placeholder="EPSG:3794" />
      </div>
      <label class="row">
        <input type="checkbox" checked={swapAxes} onChange={() => setSwapAxes(!swapAxes)} />
        Swap axes: the file has latitude first
      </label>
      <Problem error={error} />
      <button class="button primary" disabled={busy || files.length === 0} aria-busy={busy}>
        Import
      </button>
    </form>
  );
}
