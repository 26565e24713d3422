import { clamp } from "../ui/format";
import type { Range } from "../ui/Sliders";

/** The P-K diagram's size, and the edges of its plot. */
export const PLOT = { width: 300, height: 286, left: 34, right: 292, top: 8, bottom: 252 };

export interface Point {
  p: number;
  k: number;
}

export interface Box {
  p: Range;
  k: Range;
}

export const xOf = (p: number): number => PLOT.left + (p / 100) * (PLOT.right - PLOT.left);

export const yOf = (k: number): number => PLOT.bottom - (k / 100) * (PLOT.bottom - PLOT.top);

/** The attributes of the SVG rect that covers a box. */
export function rectOf({ p, k }: Box) {
  return { x: xOf(p[0]), y: yOf(k[1]), width: Math.max(0, xOf(p[1]) - xOf(p[0])), height: Math.max(0, yOf(k[0]) - yOf(k[1])) };
}

export const holds = ({ p, k }: Box, point: Point): boolean =>
  point.p >= p[0] && point.p <= p[1] && point.k >= k[0] && point.k <= k[1];

/** The whole percents under the pointer. */
export function pointAt(event: PointerEvent, svg: SVGSVGElement): Point {
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM()?.inverse());
  const percent = (share: number) => clamp(Math.round(100 * share), 0, 100);
  return { p: percent((x - PLOT.left) / (PLOT.right - PLOT.left)), k: percent((PLOT.bottom - y) / (PLOT.bottom - PLOT.top)) };
}

export function spanning(one: Point, other: Point): Box {
  return { p: [Math.min(one.p, other.p), Math.max(one.p, other.p)], k: [Math.min(one.k, other.k), Math.max(one.k, other.k)] };
}

/** A box moved as far as the pointer has, but no further than the plot's edges. */
export function moved(box: Box, from: Point, to: Point): Box {
  function shift([min, max]: Range, by: number): Range {
    const step = clamp(by, -min, 100 - max);
    return [min + step, max + step];
  }

  return { p: shift(box.p, to.p - from.p), k: shift(box.k, to.k - from.k) };
}
