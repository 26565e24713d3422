import { useState } from "preact/hooks";
import { sessionKey } from "../api/client";
import { importFields, type FieldSet, type ImportedSet } from "../api/fields";
import { href, navigate } from "../route";
import { Dialog } from "../ui/Dialog";
import { plural } from "../ui/format";
import { useAction } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { Problem } from "../ui/States";
import { BoundaryInputs, NO_UPLOAD } from "./BoundaryInputs";
import { Notes } from "./Notes";

interface Props {
  sets: FieldSet[];
  onImported: () => void;
  onClose: () => void;
}

export function ImportFields(props: Props) {
  return (
    <Dialog title="Import fields" onClose={props.onClose}>
      {sessionKey.value === undefined ? (
        <p class="notice">
          <Icon name="key" />
          <span>
            Importing needs <a href="#/operator">an API key</a>. Without one, you can drop a boundary file on{" "}
            <a href="#/search">the search map</a>.
          </span>
        </p>
      ) : (
        <ImportForm {...props} />
      )}
    </Dialog>
  );
}

function ImportForm({ sets, onImported, onClose }: Props) {
  const [upload, setUpload] = useState(NO_UPLOAD);
  const [imported, setImported] = useState<ImportedSet>();
  const { run, busy, error } = useAction();

  function submit(event: Event): void {
    event.preventDefault();
    run(async () => {
      const set = await importFields(upload);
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
      <BoundaryInputs upload={upload} sets={sets} onChange={setUpload} />
      <Problem error={error} />
      <button class="button primary" disabled={busy || upload.files.length === 0} aria-busy={busy}>
        Import
      </button>
    </form>
  );
}
