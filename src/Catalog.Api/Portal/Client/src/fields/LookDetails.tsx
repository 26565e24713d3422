import { apiPath } from "../api/client";
import type { Look } from "../api/fields";
import { keyOf } from "../api/scenes";
import { readSceneRef, sceneHref } from "../scene/links";
import { day, localTime, percent } from "../ui/format";
import { Picture } from "../ui/Picture";
import { Warnings } from "../ui/Warnings";
import { Bands } from "./Bands";

/** With no field, the look is at the whole set. */
export function LookDetails({ look, set, field }: { look: Look; set: string; field: number | undefined }) {
  const picture = apiPath(["collections", look.collection, "items", look.scene, "field_picture"], {
    field_set: set,
    field,
  });
  // A scene whose name gave only its day is stored at midnight UTC.
  const hasTime = !look.datetime.endsWith("T00:00:00Z");
  const shares = [
    ["Clear", look.clear_percent],
    ["Cloud", look.cloud_percent],
    ["Shadow", look.shadow_percent],
    ["Snow", look.snow_percent],
    ["Not imaged", 100 - look.covered_percent],
  ] as const;
  const scene = { collection: look.collection, id: look.scene };
  const otherScenes = look.other_scenes.flatMap(name => readSceneRef(name) ?? []);
  return (
    <div class="stack">
      <div>
        <h2 aria-live="polite">{hasTime ? `${day(look.date)}, ${localTime(look.datetime)}` : day(look.date)}</h2>
        <a class="clip" href={sceneHref(scene)}>
          {look.scene}
        </a>
      </div>
      <Warnings codes={look.warnings} />
      {look.superseded_scenes.map(name => (
        <p key={name} class="hint superseded">
          Passed over for a later processing: {name}
        </p>
      ))}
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
      {/* Keyed, so that one date's links never stand under another date while its own are loading. */}
      <Bands key={keyOf(scene)} scene={scene} title="Bands" />
      {otherScenes.map(other => (
        <Bands key={keyOf(other)} scene={other} title={`Bands of ${other.id}, which has the rest`} />
      ))}
    </div>
  );
}
