import type { Extent } from "ol/extent";
import type OlMap from "ol/Map";
import { fromLonLat, toLonLat } from "ol/proj";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { keyOf, type Collection, type Scene } from "../api/scenes";
import { frameCollection } from "../map/framing";
import { bboxOf, type Bbox } from "../map/geo";
import { hasTiles, MaskTiles } from "../map/MaskTiles";
import { placementOf } from "../map/pictures";
import { mapPictureOf, ScenePicture } from "../map/ScenePicture";
import { toMap } from "../map/shapes";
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
  const onTop = useMemo(() => uppermost(listed, mode), [listed, mode]);
  const shown =
    isClose && mode !== "none"
      ? [...listed.filter(scene => pointed && keyOf(scene) === keyOf(pointed) && !onTop.includes(scene)), ...onTop]
      : [];
  return (
    <section class="map-frame search-map" aria-label="Map">
      <div class="map" ref={element} tabIndex={0} role="application" aria-label="Map. Arrow keys pan; plus and minus zoom." />
      {shown.map((scene, index) => {
        const source = mode === "mask" ? undefined : mapPictureOf(scene);
        const zIndex = 30 - (pointed && keyOf(scene) === keyOf(pointed) ? 0 : index + 1);
        return source ? (
          <ScenePicture key={keyOf(scene)} map={map} source={source} zIndex={zIndex} />
        ) : (
          hasTiles(scene) && <MaskTiles key={keyOf(scene)} map={map} scene={scene} zIndex={zIndex} />
        );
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
function uppermost(scenes: Scene[], mode: string): Scene[] {
  const places = new Map<string, Scene>();
  for (const scene of scenes.filter(each => hasTiles(each) || (mode !== "mask" && mapPictureOf(each)))) {
    const place = placeOf(scene);
    if (place && !places.has(place) && places.size < MOST_PICTURES) {
      places.set(place, scene);
    }
  }

  return [...places.values()];
}

/** A raster's grid is the same for every pass, even one that fills only part of it. The footprint does where there is none. */
function placeOf(scene: Scene): string | undefined {
  const placement = placementOf(scene, "image") ?? placementOf(scene, "mask");
  if (placement) {
    return [placement.crs, ...coarse(placement.extent)].join();
  }

  return scene.geometry ? coarse(toMap(scene.geometry).getExtent()).join() : undefined;
}

/** A corner in steps of a quarter of the picture, since one tile's passes differ by a few pixels. */
function coarse([left = 0, bottom = 0, right = 0, top = 0]: Extent): number[] {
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
      if (area.current) {
        fit(map, areaOnMap(area.current).getExtent(), 13);
      } else {
        frameCollection(map, collections, query.collection);
      }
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
