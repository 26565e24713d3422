import type OlMap from "ol/Map";
import { fromLonLat, toLonLat } from "ol/proj";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { keyOf, type Collection, type Scene } from "../api/scenes";
import { around, bboxOf, extentOf, type Bbox } from "../map/geo";
import type { Placement } from "../map/pictures";
import { mapPictureOf, ScenePicture } from "../map/ScenePicture";
import { fit, useWorldMap } from "../map/useMap";
import { setParams } from "../route";
import { useLatest } from "../ui/hooks";
import { Segments } from "../ui/Inputs";
import { areaOnMap } from "./area";
import { AreaTools } from "./AreaTools";
import { Footprints } from "./Footprints";
import type { Query } from "./query";

const MOST_PICTURES = 12;

/** Further out, a picture would be a few pixels wide. */
const PICTURES_FROM_ZOOM = 5;

interface Props {
  query: Query;
  params: URLSearchParams;
  collections: Collection[] | undefined;
  listed: Scene[];
  pointed: Scene | undefined;
}

export function SearchMap({ query, params, collections, listed, pointed }: Props) {
  const { map, element, credit } = useWorldMap({ fillsPage: true });
  const [isDrawing, setDrawing] = useState(false);
  const viewport = useViewport(map, params.get("map"), query, collections);
  const mode = params.get("pictures") ?? "image";
  const isClose = (map.getView().getZoom() ?? 0) >= PICTURES_FROM_ZOOM;
  const onTop = useMemo(() => uppermost(listed), [listed]);
  const shown =
    isClose && mode !== "none"
      ? [...listed.filter(scene => pointed && keyOf(scene) === keyOf(pointed) && !onTop.includes(scene)), ...onTop]
      : [];
  return (
    <section class="map-frame search-map" aria-label="Map">
      <div class="map" ref={element} tabIndex={0} role="application" aria-label="Map. Arrow keys pan; plus and minus zoom." />
      {shown.map((scene, index) => {
        const source = mapPictureOf(scene, mode === "mask" ? ["mask"] : ["image", "mask"]);
        const depth = pointed && keyOf(scene) === keyOf(pointed) ? 0 : index + 1;
        return source && <ScenePicture key={keyOf(scene)} map={map} source={source} zIndex={30 - depth} />;
      })}
      <AreaTools map={map} area={query.area} onDrawing={setDrawing} />
      {viewport && (
        <Footprints
          map={map}
          query={query}
          viewport={viewport}
          pointed={pointed}
          isClickable={!isDrawing}
          overPictures={shown.length > 0}
        />
      )}
      <div class="over-map pictures-choice">
        <Segments
          label="Pictures on the map"
          value={mode}
          options={[
            ["image", "Images"],
            ["mask", "Masks"],
            ["none", "Outlines"],
          ]}
          onChange={pictures => setParams({ pictures: pictures === "image" ? undefined : pictures })}
        />
      </div>
      <small class="credit">{credit}</small>
    </section>
  );
}

/** The first result at each place. Later passes over the same tile would lie hidden under it. */
function uppermost(scenes: Scene[]): Scene[] {
  const places = new Map<string, Scene>();
  for (const scene of scenes) {
    const placement = mapPictureOf(scene, ["image", "mask"])?.placement;
    const place = placement && [placement.crs, ...coarse(placement.extent)].join();
    if (place && !places.has(place) && places.size < MOST_PICTURES) {
      places.set(place, scene);
    }
  }

  return [...places.values()];
}

/** A corner in steps of a quarter of the picture, since one tile's passes differ by a few pixels. */
function coarse([left, bottom, right, top]: Placement["extent"]): number[] {
  const step = 2 ** Math.round(Math.log2(Math.max(right - left, top - bottom) / 4));
  return [step, Math.round(left / step), Math.round(top / step)];
}

/** Keeps the map's centre and zoom in the URL. Without them there, it frames the area or the chosen collections. */
function useViewport(map: OlMap, stated: string | null, query: Query, collections: Collection[] | undefined): Bbox | undefined {
  const [viewport, setViewport] = useState<Bbox>();
  const [isPlaced, setPlaced] = useState(false);
  const written = useRef<string>();
  const framed = useRef(query.collection);
  const area = useLatest(query.area);

  useLayoutEffect(() => {
    const [lon = NaN, lat = NaN, zoom = NaN] = stated?.split(",").map(Number) ?? [];
    const isStated = Number.isFinite(lon + lat + zoom);
    if (isStated && stated !== written.current) {
      map.getView().setCenter(fromLonLat([lon, lat]));
      map.getView().setZoom(zoom);
      written.current = stated ?? undefined;
    } else if (collections && (!isStated || (framed.current !== query.collection && !area.current))) {
      const chosen = collections.filter(({ id }) => id === query.collection || !query.collection);
      const extents = chosen.flatMap(({ extent }) => extent?.spatial?.bbox?.slice(0, 1) ?? []).map(extentOf);
      fit(map, area.current ? areaOnMap(area.current).getExtent() : around(extents), 13);
    }

    framed.current = query.collection;
    setPlaced(placed => placed || isStated || collections !== undefined);
  }, [map, stated, collections, query.collection, area]);

  useEffect(() => {
    function onMoveEnd(): void {
      const view = map.getView();
      const [lon = 0, lat = 0] = toLonLat(view.getCenter() ?? [0, 0]);
      written.current = [lon.toFixed(5), lat.toFixed(5), view.getZoom()?.toFixed(2)].map(Number).join();
      setParams({ map: written.current });
      setViewport(bboxOf(view.calculateExtent()));
    }

    if (isPlaced) {
      onMoveEnd();
      map.on("moveend", onMoveEnd);
    }

    return () => map.un("moveend", onMoveEnd);
  }, [map, isPlaced]);
  return viewport;
}
