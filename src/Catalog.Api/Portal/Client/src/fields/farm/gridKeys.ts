import type { TargetedKeyboardEvent } from "preact";
import { clamp } from "../../ui/format";

const STEPS: Record<string, [rows: number, columns: number] | undefined> = {
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  PageUp: [-10, 0],
  PageDown: [10, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

/** The keys of an ARIA grid, for the cells of a table's body. Enter and Space act as a click. */
export function moveFocus(event: TargetedKeyboardEvent<HTMLTableElement>): void {
  const rows = [...(event.currentTarget.tBodies[0]?.rows ?? [])];
  const cell = (event.target as Element).closest<HTMLTableCellElement>("td, th");
  const step = STEPS[event.key];
  if (!cell || event.altKey || event.metaKey) {
    return;
  }

  if (step) {
    event.preventDefault();
    const row = rows[clamp(rows.findIndex(each => each.contains(cell)) + step[0], 0, rows.length - 1)];
    const next = row?.cells[clamp(cell.cellIndex + step[1], 0, row.cells.length - 1)];

    // Focusing alone would leave a cell hidden under the sticky names and dates.
    next?.focus({ preventScroll: true });
    next?.scrollIntoView({ block: "nearest", inline: "nearest" });
  } else if (event.key === "Enter" || event.key === " ") {
    event.preventDefault();
    (cell.querySelector("a") ?? cell).click();
  }
}
