import Feature from "ol/Feature";
import VectorLayer from "ol/layer/Vector";
import type MapBrowserEvent from "ol/MapBrowserEvent";
import VectorSource from "ol/source/Vector";
import { Fill, Stroke, Style } from "ol/style";
import { useEffect, useMemo } from "preact/hooks";
import type { Look, SavedField } from "../api/fields";
import { getScene, keyOf, type SceneRef } from "../api/scenes";
import { extentOf } from "../map/geo";
import { hasTiles, MaskTiles } from "../map/MaskTiles";
import { outlineLayer } from "../map/outline";
import { mapPictureOf, ScenePicture } from "../map/ScenePicture";
import { borderOf, toMap } from "../map/shapes";
import { fit, useLayer, useWorldMap } from "../map/useMap";
import { navigate } from "../route";
import { readSceneRef } from "../scene/links";
import { useLoad } from "../ui/hooks";

const NEIGHBOUR = [
  new Style({ fill: new Fill({ color: "#ffffff10" }) }),
  new Style({ geometry: "border", stroke: new Stroke({ color: "#16202c55", width: 2.5 }) }),
  new Style({ geometry: "border", stroke: new Stroke({ color: "#fff", width: 1 }) }),
];

/** The mask's opacity where the scene's image lies under it. */
const OVER_IMAGE = 0.7;

interface Props {
  field: SavedField;
  neighbours: SavedField[] | undefined;
  look: Look | undefined;
  linkTo: (id: number) => string;
}

/** A field among its neighbours, on the mask of one pass. A click on a neighbour opens it. */
export function FieldMap({ field, neighbours, look, linkTo }: Props) {
  const { map, element, credit } = useWorldMap({ fillsPage: false });
  const scenes = useLoad(scenesOf(look), (refs, signal) => Promise.all(refs.map(ref => getScene(ref, signal)))).data ?? [];
  const source = scenes[0] && mapPictureOf(scenes[0]);
  const others = useMemo(() => neighbourLayer(neighbours ?? []), [neighbours]);
  useLayer(map, others, 40);
  useLayer(
    map,
    useMemo(() => outlineLayer(toMap(field.geometry)), [field]),
    50,
  );
  useEffect(() => fit(map, extentOf(field.bbox), 14), [map, field]);

  useEffect(() => {
    function onClick({ pixel }: MapBrowserEvent): void {
      const id = map.getFeaturesAtPixel(pixel, { layerFilter: layer => layer === others })[0]?.get("field") as number | undefined;
      if (id !== undefined) {
        navigate(linkTo(id));
      }
    }

    map.on("singleclick", onClick);
    return () => map.un("singleclick", onClick);
  }, [map, others, linkTo]);

  return (
    <div class="map-frame">
      <div
        class="map"
        ref={element}
        tabIndex={0}
        role="application"
        aria-label="Map of the field. Arrow keys pan; plus and minus zoom."
      />
      {source && <ScenePicture map={map} source={source} zIndex={10} />}
      {scenes.filter(hasTiles).map((scene, index) => (
        <MaskTiles key={keyOf(scene)} map={map} scene={scene} zIndex={30 - index} opacity={source ? OVER_IMAGE : 1} />
      ))}
      <small class="credit">{credit}</small>
    </div>
  );
}

/** A field on the edge of a scene takes the rest from its neighbours in the pass. */
function scenesOf(look: Look | undefined): SceneRef[] {
  return look
    ? [{ collection: look.collection, id: look.scene }, ...look.other_scenes.flatMap(name => readSceneRef(name) ?? [])]
    : [];
}

function neighbourLayer(fields: SavedField[]): VectorLayer {
  const features = fields.map(({ id, geometry }) => {
    const shape = toMap(geometry);
    return new Feature({ geometry: shape, border: borderOf(shape), field: id });
  });
  return new VectorLayer({ source: new VectorSource({ features }), style: NEIGHBOUR });
}
