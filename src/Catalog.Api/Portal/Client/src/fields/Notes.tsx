import type { ImportedSet, Note } from "../api/fields";
import { plural } from "../ui/format";
import { Store } from "../ui/store";

/** The set that the journey has just saved, so that the page on which it ends can show the file's notes. */
export const lastImport = new Store<ImportedSet | undefined>(undefined);

export function Notes({ notes }: { notes: Note[] }) {
  return notes.length === 0 ? null : (
    <details class="notice notes">
      <summary>{plural(notes.length, "note")} on the file</summary>
      <ul>
        {notes.map((note, index) => (
          <li key={index}>{note.message}</li>
        ))}
      </ul>
    </details>
  );
}
