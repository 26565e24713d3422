import { apiPath } from "../api/client";
import type { Look, SavedField } from "../api/fields";
import { sceneHref } from "../scene/links";
import { moment, percent } from "../ui/format";
import { Picture } from "../ui/Picture";

export function LookDetails({ look, set, field }: { look: Look; set: string; field: SavedField }) {
  const picture = apiPath(["collections", look.collection, "items", look.scene, "field_picture"], {
    field_set: set,
    field: field.id,
  });
  const shares = [
    ["Clear", look.clear_percent],
    ["Cloud", look.cloud_percent],
    ["Shadow", look.shadow_percent],
    ["Snow", look.snow_percent],
    ["Not imaged", 100 - look.covered_percent],
  ] as const;
  return (
    <div class="stack">
      <div>
        <h2 aria-live="polite">{moment(look.datetime)}</h2>
        <a class="clip" href={sceneHref({ collection: look.collection, id: look.scene })}>
          {look.scene}
        </a>
      </div>
      <div class="shares">
        <Picture path={picture} alt="The cloud mask around the field" />
        <dl>
          {shares.map(([name, share]) => (
            <div key={name} class="row spread">
              <dt>{name}</dt>
              <dd>{percent(share)}</dd>
            </div>
          ))}
        </dl>
      </div>
    </div>
  );
}
