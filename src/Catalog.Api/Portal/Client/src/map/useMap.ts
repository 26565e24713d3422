import "./map.css";
import { ScaleLine, Zoom } from "ol/control";
import { isEmpty, type Extent } from "ol/extent";
import { defaults as interactions } from "ol/interaction/defaults";
import MouseWheelZoom from "ol/interaction/MouseWheelZoom";
import type BaseLayer from "ol/layer/Base";
import Graticule from "ol/layer/Graticule";
import Group from "ol/layer/Group";
import OlMap from "ol/Map";
import { Fill, Stroke, Text } from "ol/style";
import View from "ol/View";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { useLoad } from "../ui/hooks";
import { baseMap } from "./basemap";
import { wrap } from "./geo";

/** Puts a map in the element that is given the returned ref, for as long as the component lives. */
export function useMap(create: () => OlMap) {
  const element = useRef<HTMLDivElement>(null);
  const [map] = useState(create);
  useLayoutEffect(() => {
    map.setTarget(element.current ?? undefined);
    return () => map.setTarget(undefined);
  }, [map]);
  return { map, element };
}

/** A map of the Earth. Its graticule and scale keep it readable where the offline countries show nothing. */
export function useWorldMap({ fillsPage }: { fillsPage: boolean }) {
  const { map, element } = useMap(() => createWorldMap(fillsPage));
  const base = useLoad(null, baseMap).data;
  useEffect(() => {
    if (base) {
      map.getLayers().insertAt(0, new Group({ layers: base.layers() }));
    }
  }, [map, base]);
  return { map, element, credit: base?.credit };
}

export function useLayer(map: OlMap, layer: BaseLayer | undefined, zIndex: number): void {
  useEffect(() => {
    if (!layer) {
      return undefined;
    }

    layer.setZIndex(zIndex);
    map.addLayer(layer);
    return () => map.removeLayer(layer);
  }, [map, layer, zIndex]);
}

export function fit(map: OlMap, extent: Extent, maxZoom = 16): void {
  const margin = Math.min(...(map.getSize() ?? [0])) / 7;
  if (!isEmpty(extent)) {
    map.getView().fit(extent, { padding: [margin, margin, margin, margin], maxZoom });
  }
}

/** Until a map is clicked or tapped, a finger scrolls the page, and so does the wheel if there is a page to scroll. */
export function mapInteractions(fillsPage: boolean) {
  const onFocusOnly = matchMedia("(pointer: coarse)").matches;
  const defaults = interactions({ onFocusOnly, mouseWheelZoom: false, altShiftDragRotate: false, pinchRotate: false });
  return defaults.extend([new MouseWheelZoom({ onFocusOnly: !fillsPage })]);
}

function createWorldMap(fillsPage: boolean): OlMap {
  return new OlMap({
    view: new View({ center: [0, 2_500_000], zoom: 0, maxZoom: 19, showFullExtent: true }),
    controls: [new Zoom(), new ScaleLine()],
    interactions: mapInteractions(fillsPage),
    layers: [graticule()],
  });
}

function graticule(): Graticule {
  const label = {
    font: "10px Inter, sans-serif",
    fill: new Fill({ color: "#66717f" }),
    stroke: new Stroke({ color: "#fffc", width: 3 }),
  };
  const degrees = (value: number, positive: string, negative: string) =>
    `${Number(Math.abs(value).toFixed(4))}°${value > 0 ? positive : value < 0 ? negative : ""}`;
  return new Graticule({
    zIndex: 2,
    minZoom: 3,
    targetSize: 170,
    intervals: [30, 20, 10, 5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001],
    strokeStyle: new Stroke({ color: "#1c2a3a14", width: 1 }),
    showLabels: true,
    lonLabelFormatter: lon => degrees(wrap(lon), "E", "W"),
    latLabelFormatter: lat => degrees(lat, "N", "S"),
    lonLabelStyle: new Text({ ...label, textBaseline: "bottom", offsetY: -2 }),
    latLabelStyle: new Text({ ...label, textAlign: "end", offsetX: -4 }),
  });
}
