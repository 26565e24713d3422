import type { Note } from "../api/fields";
import { plural } from "../ui/format";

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
