import Feature from "ol/Feature";
import VectorLayer from "ol/layer/Vector";
import type MapBrowserEvent from "ol/MapBrowserEvent";
import VectorSource from "ol/source/Vector";
import { Fill, Stroke, Style } from "ol/style";
import { useEffect, useMemo } from "preact/hooks";
import type { Look, SavedField } from "../api/fields";
import { getScene } from "../api/scenes";
import { extentOf, toMap } from "../map/geo";
import { outlineLayer } from "../map/outline";
import { mapPictureOf, ScenePicture } from "../map/ScenePicture";
import { fit, useLayer, useWorldMap } from "../map/useMap";
import { navigate } from "../route";
import { useLoad } from "../ui/hooks";

const NEIGHBOUR = [
  new Style({ stroke: new Stroke({ color: "#16202c55", width: 2.5 }) }),
  new Style({ stroke: new Stroke({ color: "#fff", width: 1 }), fill: new Fill({ color: "#ffffff10" }) }),
];

interface Props {
  field: SavedField;
  neighbours: SavedField[] | undefined;
  look: Look | undefined;
  linkTo: (id: number) => string;
}

/** A field among its neighbours, on the picture of one pass. A click on a neighbour opens it. */
export function FieldMap({ field, neighbours, look, linkTo }: Props) {
  const { map, element, credit } = useWorldMap({ fillsPage: false });
  const scene = useLoad(
    look && { collection: look.collection, id: look.scene },
    async (ref, signal) => ref && getScene(ref, signal),
  ).data;
  const source = scene && mapPictureOf(scene, ["image", "mask"]);
  const others = useMemo(() => neighbourLayer(neighbours ?? []), [neighbours]);
  useLayer(map, others, 40);
  useLayer(
    map,
    useMemo(() => outlineLayer(toMap(field.geometry)), [field]),
    50,
  );
  useEffect(() => fit(map, extentOf(field.bbox), 13), [map, field]);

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
      <small class="credit">{credit}</small>
    </div>
  );
}

function neighbourLayer(fields: SavedField[]): VectorLayer {
  const features = fields.map(({ id, geometry }) => new Feature({ geometry: toMap(geometry), field: id }));
  return new VectorLayer({ source: new VectorSource({ features }), style: NEIGHBOUR });
}
