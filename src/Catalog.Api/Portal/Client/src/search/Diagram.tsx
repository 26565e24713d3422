import "./diagram.css";
import { useMemo, useRef } from "preact/hooks";
import { aggregate, BRIEF_FIELDS, search, type Aggregated, type Limits, type Scene, type Search } from "../api/scenes";
import { navigate, setParams } from "../route";
import { sceneHref } from "../scene/links";
import { count } from "../ui/format";
import { useLoad } from "../ui/hooks";
import { Problem } from "../ui/States";
import { CLASSES, classOf, type SceneClass } from "../ui/Suitability";
import { holds, moved, PLOT, pointAt, rectOf, spanning, xOf, yOf, type Box, type Point } from "./plot";
import { ANY, isAny, rangeParam, scopeOf, type Query } from "./query";

/** Up to this many scenes are drawn one by one. More become a histogram. */
const MOST_MARKS = 500;
const TICKS = [0, 25, 50, 75, 100];

type Cells = Aggregated<"p_k_frequency">["p_k_frequency"];

interface Props {
  query: Query;
  limits: Limits;
  pointed: Scene | undefined;
  onPoint: (scene: Scene | undefined) => void;
}

/** Scenes by P and K, with the suitability limits. It shows those outside the box too, so that one sees what a drag would add. */
export function Diagram({ query, limits, pointed, onPoint }: Props) {
  const { data, error, loading, reload } = useLoad(scopeOf(query), load);
  const box = isAny(query.p) && isAny(query.k) ? undefined : { p: query.p, k: query.k };
  const brush = useBrush(box, pointed);
  const histogram = useMemo(() => data && !data.scenes && <Histogram cells={data.cells} limits={limits} />, [data, limits]);
  const spot = pointed && pointOf(pointed);
  return (
    <figure class="diagram" aria-busy={loading}>
      <svg
        viewBox={`0 0 ${PLOT.width} ${PLOT.height}`}
        role="img"
        aria-label={`P-K diagram of ${count(data?.total ?? 0)} measured scenes`}
        {...brush}
      >
        <Axes limits={limits} />
        {histogram}
        {box && <Selection box={box} />}
        {data?.scenes?.map(scene => (
          <SceneMark key={sceneHref(scene)} scene={scene} box={box} onPoint={onPoint} />
        ))}
        <LimitLines limits={limits} />
        {box && <Handles box={box} />}
        {spot && <circle class="pointed" cx={xOf(spot.p)} cy={yOf(spot.k)} r={7.5} />}
      </svg>
      <Problem error={error} retry={reload} />
    </figure>
  );
}

async function load(scope: Search, signal: AbortSignal) {
  const cells = (await aggregate(["p_k_frequency"], { ...scope, p_k_frequency_interval: 2.5 }, signal)).p_k_frequency;
  const total = cells.reduce((sum, cell) => sum + cell.frequency, 0);
  const body = { ...scope, p_min: 0, limit: MOST_MARKS, fields: { include: [...BRIEF_FIELDS, "geometry"] } };
  return { cells, total, scenes: total <= MOST_MARKS ? (await search(body, signal)).scenes : undefined };
}

/** A drag draws a box, moves it from inside, or resizes it by a corner. A click opens a scene, or else clears the box. */
function useBrush(box: Box | undefined, pointed: Scene | undefined) {
  const drag = useRef<{ start: Point; boxAt: (point: Point) => Box; hasMoved: boolean; scene?: Scene }>();
  const apply = ({ p, k }: Box) => setParams({ p: rangeParam(p), k: rangeParam(k) });
  type Event = PointerEvent & { currentTarget: SVGSVGElement };

  function onPointerDown(event: Event): void {
    if (event.button !== 0) {
      return;
    }

    const start = pointAt(event, event.currentTarget);
    const { oppositeP, oppositeK, scene } = (event.target as SVGElement).dataset;
    const anchor = oppositeP ? { p: Number(oppositeP), k: Number(oppositeK) } : undefined;
    const boxAt = (point: Point) =>
      box && !anchor && holds(box, start) ? moved(box, start, point) : spanning(anchor ?? start, point);
    drag.current = { start, boxAt, hasMoved: false, scene: scene ? pointed : undefined };
    event.currentTarget.setPointerCapture(event.pointerId);
  }

  function onPointerMove(event: Event): void {
    const [current, point] = [drag.current, pointAt(event, event.currentTarget)];
    if (current && (current.hasMoved ||= Math.hypot(point.p - current.start.p, point.k - current.start.k) > 1.5)) {
      apply(current.boxAt(point));
    }
  }

  function onPointerUp(): void {
    const click = drag.current?.hasMoved === false ? drag.current : undefined;
    if (click?.scene) {
      navigate(sceneHref(click.scene));
    } else if (click && box && !holds(box, click.start)) {
      apply({ p: ANY, k: ANY });
    }
  }

  return { onPointerDown, onPointerMove, onPointerUp, onLostPointerCapture: () => (drag.current = undefined) };
}

function pointOf({ properties }: Scene): Point | undefined {
  const [p, k] = [properties["quality:cloud_percent"], properties["quality:cloud_concentration"]];
  return p == null || k == null ? undefined : { p, k };
}

function regionsOf({ preferred_p_max: preferred, partial_p_max: partial, k_max: k }: Limits): [SceneClass, Box][] {
  return [
    ["preferred", { p: [0, preferred], k: [0, k] }],
    ["partial", { p: [preferred, partial], k: [0, k] }],
    ["scattered", { p: [0, partial], k: [k, 100] }],
    ["cloudy", { p: [partial, 100], k: ANY }],
  ];
}

function Axes({ limits }: { limits: Limits }) {
  const ticks = (...marked: number[]) => [
    ...TICKS.filter(tick => marked.every(limit => Math.abs(limit - tick) > 6)),
    ...new Set(marked),
  ];
  return (
    <g>
      {regionsOf(limits).map(([name, box]) => (
        <rect key={name} {...rectOf(box)} fill={CLASSES[name].colour} opacity={name === "cloudy" ? 0.05 : 0.11} />
      ))}
      {ticks(limits.preferred_p_max, limits.partial_p_max).map(p => (
        <text key={p} x={xOf(p)} y={PLOT.bottom + 14} text-anchor="middle">
          {p}
        </text>
      ))}
      {ticks(limits.k_max).map(k => (
        <text key={k} x={PLOT.left - 6} y={yOf(k) + 3.5} text-anchor="end">
          {k}
        </text>
      ))}
      <text class="axis" x={xOf(50)} y={PLOT.height - 3} text-anchor="middle">
        P, cloud cover (%)
      </text>
      <text class="axis" transform={`translate(9 ${yOf(50)}) rotate(-90)`} text-anchor="middle">
        K, concentration (%)
      </text>
      <rect class="frame" {...rectOf({ p: ANY, k: ANY })} />
    </g>
  );
}

function LimitLines({ limits }: { limits: Limits }) {
  const [preferred, partial, k] = [xOf(limits.preferred_p_max), xOf(limits.partial_p_max), yOf(limits.k_max)];
  return (
    <path
      class="limits"
      d={`M${partial} ${PLOT.top}V${PLOT.bottom}M${PLOT.left} ${k}H${partial}M${preferred} ${k}V${PLOT.bottom}`}
    />
  );
}

/** A few cells near P = 0 hold most scenes, so the shade follows the logarithm of the count. */
function Histogram({ cells, limits }: { cells: Cells; limits: Limits }) {
  const fullest = Math.max(...cells.map(cell => cell.frequency));
  const regions = regionsOf(limits);
  return (
    <g class="histogram">
      {cells.map(({ key, frequency, p_from, p_to, k_from, k_to }) => {
        const [name = "cloudy"] = regions.find(([, box]) => holds(box, { p: (p_from + p_to) / 2, k: (k_from + k_to) / 2 })) ?? [];
        const shade = 0.12 + 0.88 * (Math.log1p(frequency) / Math.log1p(fullest)) ** 2;
        return (
          <rect
            key={key}
            {...rectOf({ p: [p_from, p_to], k: [k_from, k_to] })}
            fill={CLASSES[name].colour}
            fill-opacity={shade}
          />
        );
      })}
    </g>
  );
}

function SceneMark({ scene, box, onPoint }: { scene: Scene; box: Box | undefined; onPoint: Props["onPoint"] }) {
  const [point, { shape, colour }] = [pointOf(scene), CLASSES[classOf(scene)]];
  return point ? (
    <path
      class={box && !holds(box, point) ? "scene outside" : "scene"}
      data-scene={scene.id}
      d={shape}
      fill={colour}
      transform={`translate(${xOf(point.p)} ${yOf(point.k)}) scale(0.9)`}
      onPointerEnter={() => onPoint(scene)}
      onPointerLeave={() => onPoint(undefined)}
    >
      <title>{scene.id}</title>
    </path>
  ) : null;
}

function Selection({ box }: { box: Box }) {
  const outline = ({ p, k }: Box) => `M${xOf(p[0])} ${yOf(k[0])}H${xOf(p[1])}V${yOf(k[1])}H${xOf(p[0])}Z`;
  return (
    <>
      <path class="veil" d={outline({ p: ANY, k: ANY }) + outline(box)} />
      <rect class="box" {...rectOf(box)} />
    </>
  );
}

function Handles({ box: { p, k } }: { box: Box }) {
  return (
    <g>
      {([0, 1] as const).flatMap(i =>
        ([0, 1] as const).map(j => (
          <g key={`${i}${j}`} class={i === j ? "handle rising" : "handle"} transform={`translate(${xOf(p[i])} ${yOf(k[j])})`}>
            <rect x={-3} y={-3} width={6} height={6} rx={1.5} />
            <circle r={10} data-opposite-p={p[1 - i]} data-opposite-k={k[1 - j]} />
          </g>
        )),
      )}
    </g>
  );
}
