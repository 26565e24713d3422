import { getCenter } from "ol/extent";
import { toLonLat } from "ol/proj";
import { BRIEF_FIELDS, keyOf, previewPath, search, timeOf, type Scene, type Search } from "../api/scenes";
import { footprintOf } from "../map/footprint";
import { setParams } from "../route";
import { day } from "../ui/format";
import { useLoad } from "../ui/hooks";
import { Picture } from "../ui/Picture";
import { classOf, Mark } from "../ui/Suitability";

const ON_EACH_SIDE = 8;

/** The passes over the same place just before and after a scene, any of which can be put beside it. */
export function OtherPasses({ scene, chosen }: { scene: Scene; chosen: Scene | undefined }) {
  const found = useLoad([keyOf(scene), scene.geometry], (_, signal) => load(scene, signal)).data ?? [];
  const passes = [...new Map(found.map(pass => [keyOf(pass), pass])).values()].filter(pass => keyOf(pass) !== keyOf(scene));
  return passes.length === 0 ? null : (
    <section class="card passes">
      <h2>Compare with another pass</h2>
      <ul>
        {passes.map(pass => {
          const isChosen = pass.id === chosen?.id;
          return (
            <li key={keyOf(pass)}>
              <button
                title={pass.id}
                aria-pressed={isChosen}
                onClick={() => setParams({ compare: isChosen ? undefined : keyOf(pass) })}
              >
                <Picture path={previewPath(pass)} />
                <span>
                  <Mark of={classOf(pass)} /> {day(timeOf(pass))}
                </span>
              </button>
            </li>
          );
        })}
      </ul>
    </section>
  );
}

async function load(scene: Scene, signal: AbortSignal) {
  // Not from the bbox, which providers often stretch round the world for a scene across 180°.
  const footprint = await footprintOf(scene);
  const time = timeOf(scene);
  const body: Search = {
    collections: [scene.collection],
    intersects: footprint && { type: "Point", coordinates: toLonLat(getCenter(footprint.getExtent())) },
    limit: ON_EACH_SIDE + 1,
    fields: { include: [...BRIEF_FIELDS, "assets"] },
  };
  const side = (datetime: string, direction: "asc" | "desc") =>
    search({ ...body, datetime, sortby: [{ field: "datetime", direction }] }, signal);
  const [before, after] = await Promise.all([side(`../${time}`, "desc"), side(`${time}/..`, "asc")]);
  return [...before.scenes.reverse(), ...after.scenes];
}
