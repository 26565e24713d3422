import type { ComponentChildren } from "preact";
import { CLOUDY_BELOW } from "./sky";

export function SkyLegend({ threshold, children }: { threshold: number; children: ComponentChildren }) {
  return (
    <ul class="legend" aria-label="Legend">
      <li>
        <span class="sky clear" /> Clear, {threshold}% or more in view
      </li>
      <li>
        <span class="sky partly" /> Partly clear
      </li>
      <li>
        <span class="sky cloudy" /> Cloudy, under {Math.min(CLOUDY_BELOW, threshold)}% in view
      </li>
      <li>
        <span class="sky uncovered" /> Not fully imaged
      </li>
      {children}
    </ul>
  );
}
