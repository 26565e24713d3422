import type { ComponentChildren } from "preact";
import type { FieldSet } from "../api/fields";
import { href, navigate } from "../route";
import { count, decimal, plural } from "../ui/format";
import { Icon } from "../ui/Icon";
import { Select } from "../ui/Inputs";

export function SetHeader({ set, sets, children }: { set: FieldSet; sets: FieldSet[]; children: ComponentChildren }) {
  return (
    <header class="set-header">
      <Select
        label="Field set"
        value={set.id}
        options={sets.map(({ id }) => [id, id])}
        onChange={id => navigate(href(["fields", id]))}
      />
      <p class="grow muted">
        {plural(set.field_count, "field")} · {set.hectares < 100 ? decimal(set.hectares) : count(Math.round(set.hectares))} ha ·{" "}
        {placeOf(set)}{" "}
        {set.private && (
          <span class="badge">
            <Icon name="key" /> Private
          </span>
        )}
      </p>
      {children}
    </header>
  );
}

/** The middle of the set, which shows at once if a file's axes or CRS were wrong. */
function placeOf({ bbox: [west = 0, south = 0, east = 0, north = 0] }: FieldSet): string {
  const middle = (west + east) / 2 + (west > east ? 180 : 0);
  const longitude = middle > 180 ? middle - 360 : middle;
  const latitude = (south + north) / 2;
  return `${Math.abs(latitude).toFixed(2)}°${latitude < 0 ? "S" : "N"} ${Math.abs(longitude).toFixed(2)}°${longitude < 0 ? "W" : "E"}`;
}
