import { sceneHref } from "../scene/links";
import { day, percent } from "../ui/format";
import type { LooksProps } from "./Calendar";
import { markOf } from "./sky";

export function BestDates({ looks, threshold, chosen, onChoose }: LooksProps) {
  return looks.length === 0 ? (
    <p class="muted">No pass covers enough of this field.</p>
  ) : (
    <table class="best">
      <thead>
        <tr>
          <th scope="col">Date</th>
          <th scope="col">Clear</th>
          <th scope="col">Scene</th>
        </tr>
      </thead>
      <tbody>
        {looks.map(look => (
          <tr key={look.datetime} class={look.datetime === chosen?.datetime ? "chosen" : undefined}>
            <th scope="row">
              <button class="link" onClick={() => onChoose(look)}>
                {day(look.date)}
              </button>
            </th>
            <td>
              <span {...markOf(look, threshold)} /> {percent(look.clear_percent)}{" "}
              {look.warnings.length > 0 && <span class="badge">Has a warning</span>}
            </td>
            <td>
              <a class="clip" href={sceneHref({ collection: look.collection, id: look.scene })}>
                {look.scene}
              </a>
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
