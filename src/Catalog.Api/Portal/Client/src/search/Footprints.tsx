import { asArray } from "ol/color";
import { getCenter, getWidth } from "ol/extent";
import Feature from "ol/Feature";
import type { Geometry } from "ol/geom";
import Point from "ol/geom/Point";
import { fromExtent } from "ol/geom/Polygon";
import VectorLayer from "ol/layer/Vector";
import type OlMap from "ol/Map";
import type MapBrowserEvent from "ol/MapBrowserEvent";
import VectorSource from "ol/source/Vector";
import { Circle, Fill, Stroke, Style } from "ol/style";
import { useEffect, useMemo, useState } from "preact/hooks";
import { aggregate, BRIEF_FIELDS, keyOf, search, timeOf, type Aggregated, type Scene, type Search } from "../api/scenes";
import { footprintOf, useFootprint } from "../map/footprint";
import { extentOf, type Bbox } from "../map/geo";
import { borderOf } from "../map/shapes";
import { useLayer } from "../map/useMap";
import { sceneHref } from "../scene/links";
import { clamp, count, day, plural } from "../ui/format";
import { useLoad } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { CLASSES, classOf, Mark, type SceneClass } from "../ui/Suitability";
import { measuresArea, searchOf, type Query } from "./query";

/** With more scenes than this in view, a wide view shows their density and a close one the first of them. */
const MOST_FOOTPRINTS = 400;
const CELL_DEGREES = [0.5, 1, 2, 3, 5];
const CELLS_ACROSS = 70;
const DENSITY_FROM_DEGREES = 12;

/** A footprint narrower than this many pixels becomes a dot. */
const SMALLEST_OUTLINE = 7;

const DASHES: Partial<Record<SceneClass, number[]>> = { scattered: [7, 4], cloudy: [2, 4] };

type Cells = Aggregated<"centroid_grid_frequency">["centroid_grid_frequency"];

/** Scenes with one outline. They are drawn once, as the first of them. */
interface Stack {
  footprint: Geometry;
  first: Scene;
  scenes: Scene[];
}

interface InView {
  scenes: Scene[];
  stacks: Stack[];
  isComplete: boolean;
  cells?: Cells;
}

interface Props {
  map: OlMap;
  query: Query;
  viewport: Bbox;
  pointed: Scene | undefined;
  isClickable: boolean;

  /** Whether pictures lie under the footprints, which must then not tint them. */
  overPictures: boolean;
}

export function Footprints({ map, query, viewport, pointed, isClickable, overPictures }: Props) {
  const [west, , east] = viewport;
  const degrees = east > west ? east - west : east - west + 360;
  const cell = degrees < DENSITY_FROM_DEGREES ? undefined : (CELL_DEGREES.find(step => degrees / step <= CELLS_ACROSS) ?? 5);
  const { data, error, reload } = useLoad({ body: { ...searchOf(query), ...(query.area ?? { bbox: viewport }) }, cell }, load);
  const layer = useMemo(
    () => data && (data.cells ? densityLayer(data.cells) : footprintLayer(data.stacks, overPictures)),
    [data, overPictures],
  );
  useLayer(map, layer, 40);
  const pointedFootprint = useFootprint(pointed);
  useLayer(
    map,
    useMemo(() => pointed && pointedFootprint && highlightLayer(pointed, pointedFootprint), [pointed, pointedFootprint]),
    50,
  );

  const [here, setHere] = useState<Scene[]>([]);
  useEffect(() => {
    function onClick({ coordinate, pixel }: MapBrowserEvent): void {
      const features = map.getFeaturesAtPixel(pixel, { layerFilter: candidate => candidate === layer, hitTolerance: 3 });
      if (data?.cells && features.length > 0) {
        map.getView().animate({ center: coordinate, zoom: (map.getView().getZoom() ?? 0) + 2, duration: 250 });
      } else {
        const hit = new Set(features.flatMap(feature => feature.get("scenes") as Scene[]));
        setHere(data?.scenes.filter(scene => hit.has(scene)) ?? []);
      }
    }

    setHere([]);
    if (isClickable) {
      map.on("singleclick", onClick);
    }

    return () => map.un("singleclick", onClick);
  }, [map, layer, data, isClickable]);

  return (
    <>
      {error && (
        <p class="over-map map-note">
          The footprints could not be loaded.{" "}
          <button class="link" onClick={reload}>
            Retry
          </button>
        </p>
      )}
      {data?.cells && <DensityLegend cells={data.cells} />}
      {data && !data.cells && !data.isComplete && (
        <p class="over-map map-note">Outlines of the first {count(data.scenes.length)} scenes here</p>
      )}
      {here.length > 0 && <ScenesHere scenes={here} onClose={() => setHere([])} />}
    </>
  );
}

async function load({ body, cell }: { body: Search; cell: number | undefined }, signal: AbortSignal): Promise<InView> {
  const page = await search({ ...body, limit: MOST_FOOTPRINTS, fields: { include: [...BRIEF_FIELDS, "geometry"] } }, signal);
  const inView = { scenes: page.scenes, isComplete: page.next === undefined };
  if (inView.isComplete || cell === undefined || measuresArea(body)) {
    return { ...inView, stacks: await stacksOf(page.scenes) };
  }

  const conditions = { ...body, sortby: undefined };
  const grid = await aggregate(["centroid_grid_frequency"], { ...conditions, centroid_grid_frequency_interval: cell }, signal);
  return { ...inView, stacks: [], cells: grid.centroid_grid_frequency };
}

async function stacksOf(scenes: Scene[]): Promise<Stack[]> {
  const byOutline = new Map<string, [Scene, ...Scene[]]>();
  for (const scene of scenes) {
    const outline = JSON.stringify(scene.geometry);
    const earlier = byOutline.get(outline);
    byOutline.set(outline, earlier ? [...earlier, scene] : [scene]);
  }

  const stacks = [...byOutline.values()].map(async alike => {
    const footprint = await footprintOf(alike[0]);
    return footprint ? [{ footprint, first: alike[0], scenes: alike }] : [];
  });
  return (await Promise.all(stacks)).flat();
}

/** Earlier results lie on top. */
function footprintLayer(stacks: Stack[], overPictures: boolean): VectorLayer {
  // Tints add up where footprints overlap, so the more there are, the fainter each is.
  const tint = overPictures ? 0 : clamp(2 / stacks.length, 0.015, 0.14);
  const features = stacks.map((stack, index) => featureOf(stack, -index, tint));
  return new VectorLayer({ source: new VectorSource({ features }) });
}

function featureOf({ footprint: geometry, first, scenes }: Stack, zIndex: number, tint: number): Feature {
  const [border, name] = [borderOf(geometry), classOf(first)];
  const color = CLASSES[name].colour;
  const area = new Style({ zIndex, fill: new Fill({ color: [...asArray(color).slice(0, 3), tint] }) });
  const casing = new Style({ zIndex, geometry: border, stroke: new Stroke({ color: "#fff", width: tint === 0 ? 4.5 : 2.5 }) });
  const outline = new Style({
    zIndex,
    geometry: border,
    stroke: new Stroke({ color, width: tint === 0 ? 2.5 : 1.5, lineDash: DASHES[name] }),
  });
  const dot = new Style({
    zIndex,
    geometry: new Point(getCenter(geometry.getExtent())),
    image: new Circle({ radius: 4.5, fill: new Fill({ color }), stroke: new Stroke({ color: "#fff", width: 1.5 }) }),
  });
  const feature = new Feature({ geometry, scenes });
  feature.setStyle((_, resolution) =>
    getWidth(geometry.getExtent()) / resolution < SMALLEST_OUTLINE ? dot : [area, casing, outline],
  );
  return feature;
}

function highlightLayer(scene: Scene, footprint: Geometry): VectorLayer {
  const stroke = (color: string, width: number) =>
    new Style({ stroke: new Stroke({ color, width }), image: new Circle({ radius: 7, stroke: new Stroke({ color, width }) }) });
  return new VectorLayer({
    source: new VectorSource({ features: [new Feature(borderOf(footprint))] }),
    style: [stroke("#fff", 7), stroke(CLASSES[classOf(scene)].colour, 3.5)],
  });
}

const fullest = (cells: Cells): number => Math.max(1, ...cells.map(cell => cell.frequency));

function densityLayer(cells: Cells): VectorLayer {
  const most = fullest(cells);
  const features = cells.map(({ bbox, frequency }) => {
    const feature = new Feature(fromExtent(extentOf(bbox)));
    feature.setStyle(new Style({ fill: new Fill({ color: [74, 58, 140, 0.14 + 0.42 * (frequency / most) ** 0.7] }) }));
    return feature;
  });
  return new VectorLayer({ source: new VectorSource({ features }) });
}

function DensityLegend({ cells }: { cells: Cells }) {
  return (
    <p class="over-map map-note">
      1 <span class="ramp" /> {plural(fullest(cells), "scene")} a cell. Zoom in for outlines.
    </p>
  );
}

function ScenesHere({ scenes, onClose }: { scenes: Scene[]; onClose: () => void }) {
  return (
    <aside
      class="over-map scenes-here"
      aria-label="Scenes at this point"
      onKeyDown={event => event.key === "Escape" && onClose()}
    >
      <header class="row spread">
        <h3>{plural(scenes.length, "scene")} here</h3>
        <button class="button quiet square" aria-label="Close" onClick={onClose}>
          <Icon name="close" />
        </button>
      </header>
      <ul>
        {scenes.map(scene => (
          <li key={keyOf(scene)}>
            <a href={sceneHref(scene)}>
              <Mark of={classOf(scene)} />
              <span class="clip">{scene.id}</span>
              <small>{day(timeOf(scene))}</small>
            </a>
          </li>
        ))}
      </ul>
    </aside>
  );
}
