import type { Polygon } from "ol/geom";
import Draw from "ol/interaction/Draw";
import type OlMap from "ol/Map";
import { useEffect, useMemo, useState } from "preact/hooks";
import { BOUNDARY_FILES, readBoundaries, type Note } from "../api/fields";
import { Notes } from "../fields/Notes";
import { bboxOf } from "../map/geo";
import { OUTLINE, outlineLayer } from "../map/outline";
import { fit, useLayer } from "../map/useMap";
import { setParams } from "../route";
import { useAction } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { FileButton, useDrop } from "../ui/FileInputs";
import { Problem } from "../ui/States";
import { areaOnMap, areaParams, boundaryArea, drawnArea, type Area } from "./area";

interface Props {
  map: OlMap;
  area: Area | undefined;
  onDrawing: (isDrawing: boolean) => void;
}

/** The ways to give an area: draw it, take the map's view (which needs no mouse), or bring a file. */
export function AreaTools({ map, area, onDrawing }: Props) {
  const [isDrawing, setDrawing] = useState(false);
  const [notes, setNotes] = useState<Note[]>([]);
  const reading = useAction();
  const isOver = useDrop(readFiles);
  useLayer(
    map,
    useMemo(() => area && outlineLayer(areaOnMap(area)), [area]),
    60,
  );

  useEffect(() => {
    if (!isDrawing) {
      return undefined;
    }

    const draw = new Draw({ type: "Polygon", style: OUTLINE, stopClick: true });
    const onKeyDown = (event: KeyboardEvent) => event.key === "Escape" && setDrawing(false);
    draw.on("drawend", ({ feature }) => {
      setParams(areaParams(drawnArea(feature.getGeometry() as Polygon)));
      setNotes([]);
      setDrawing(false);
    });
    map.addInteraction(draw);
    addEventListener("keydown", onKeyDown);
    onDrawing(true);
    return () => {
      map.removeInteraction(draw);
      removeEventListener("keydown", onKeyDown);
      onDrawing(false);
    };
  }, [map, isDrawing, onDrawing]);

  function readFiles(files: File[]): void {
    reading.run(async () => {
      const read = await readBoundaries(files);
      const boundary = boundaryArea(read.area);
      setNotes(read.notes);
      setParams(areaParams(boundary));
      fit(map, areaOnMap(boundary).getExtent(), 14);
    });
  }

  return (
    <>
      <div class="area-tools">
        <div class="over-map toolbar" role="group" aria-label="Area" aria-busy={reading.busy}>
          <b aria-hidden="true">Area</b>
          <button class="button" aria-pressed={isDrawing} onClick={() => setDrawing(!isDrawing)}>
            <Icon name="polygon" /> Draw
          </button>
          <button class="button" onClick={() => setParams(areaParams({ bbox: bboxOf(map.getView().calculateExtent()) }))}>
            <Icon name="fit" /> This view
          </button>
          <FileButton accept={BOUNDARY_FILES} onFiles={readFiles}>
            <Icon name="upload" /> File
          </FileButton>
          {area && (
            <button class="button" aria-label="Remove the area" onClick={() => setParams(areaParams(undefined))}>
              <Icon name="close" /> Remove
            </button>
          )}
        </div>
        {isDrawing && <p class="notice">Click each corner, then the first one again. Esc cancels.</p>}
        <Problem error={reading.error} />
        {area && <Notes notes={notes} />}
      </div>
      {isOver && <p class="drop-veil">Drop a boundary file</p>}
    </>
  );
}
