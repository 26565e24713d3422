import { Zoom } from "ol/control";
import type { Extent } from "ol/extent";
import OlMap from "ol/Map";
import Projection from "ol/proj/Projection";
import View from "ol/View";
import { useEffect, useMemo } from "preact/hooks";
import { filePath, type Scene } from "../api/scenes";
import { loadPicture, pictureLayer, placementOf, type Raster } from "../map/pictures";
import { mapInteractions, useLayer, useMap } from "../map/useMap";
import { useLoad } from "../ui/hooks";
import { Empty, Problem } from "../ui/States";
import { hasLayer, LAYERS, type Layer } from "./layers";

/** Each scene is fitted into this square on its own grid, so any CRS works, or none, and two scenes can share a view. */
const SQUARE = [-500, -500, 500, 500];
const GRID = new Projection({ code: "scene", units: "pixels", extent: SQUARE });

export function createView(): View {
  return new View({ projection: GRID, center: [0, 0], zoom: 0, maxZoom: 7, extent: SQUARE, showFullExtent: true });
}

export function Viewer({
  scene,
  letter,
  layers,
  view,
}: {
  scene: Scene;
  letter: string | undefined;
  layers: Layer[];
  view: View;
}) {
  const { map, element } = useMap(() => new OlMap({ view, controls: [new Zoom()], interactions: mapInteractions(false) }));
  useEffect(() => {
    const frame = () => view.fit(SQUARE, { size: map.getSize() });
    frame();
    map.on("change:size", frame);
    return () => map.un("change:size", frame);
  }, [map, view]);

  const shown = layers.filter(layer => hasLayer(scene, layer));
  const isPending = scene.properties["quality:status"] === "pending";
  return (
    <div class={shown.length > 0 ? "map-frame viewer" : "map-frame viewer blank"}>
      <div
        class="map"
        ref={element}
        tabIndex={0}
        role="application"
        aria-label={`${scene.id}. Arrow keys pan; plus and minus zoom.`}
      />
      {letter && <span class="pill">{letter}</span>}
      {shown.map(layer => (
        <PictureLayer key={layer.name} map={map} scene={scene} layer={layer} isLowest={layer === shown[0]} />
      ))}
      {shown.length === 0 && (
        <Empty
          icon="image"
          title={LAYERS.some(layer => hasLayer(scene, layer)) ? "No layer is on" : isPending ? "Being measured" : "No pictures"}
        >
          <p>Pictures are made when a scene's mask or image is measured.</p>
        </Empty>
      )}
    </div>
  );
}

function PictureLayer({ map, scene, layer, isLowest }: { map: OlMap; scene: Scene; layer: Layer; isLowest: boolean }) {
  const { data: image, error, reload } = useLoad(filePath(scene, layer.asset) ?? "", loadPicture);
  const picture = useMemo(
    () => image && pictureLayer(image, extentIn(scene, layer.raster, image), GRID, layer.name !== "loss"),
    [image, scene, layer],
  );
  useEffect(() => picture?.setOpacity(isLowest ? 1 : layer.opacity), [picture, layer, isLowest]);
  useLayer(map, picture, LAYERS.indexOf(layer));
  return <Problem error={error} retry={reload} />;
}

/** The image fills the square. A mask on another grid of the same CRS is placed by its coordinates. */
function extentIn(scene: Scene, raster: Raster, picture: ImageBitmap): Extent {
  const [own, frame] = [placementOf(scene, raster), placementOf(scene, "image")];
  const whole = [0, 0, picture.width, picture.height] as const;
  const [inner, [left, bottom, right, top]] =
    own && own.crs === frame?.crs && frame ? [own.extent, frame.extent] : [whole, whole];
  const scale = 1000 / Math.max(right - left, top - bottom);
  return inner.map((edge, i) => (edge - (i % 2 === 0 ? left + right : bottom + top) / 2) * scale);
}
