import type { Scene } from "../api/scenes";
import { words } from "./format";

/** The colours differ in lightness and along blue-yellow, which colour blindness spares, and each class also has a shape. */
export const CLASSES = {
  preferred: { colour: "#0b62a4", shape: "M-4.2 0a4.2 4.2 0 1 0 8.4 0 4.2 4.2 0 1 0-8.4 0" },
  partial: { colour: "#4fb0e8", shape: "M0-5 5 0 0 5-5 0Z" },
  scattered: { colour: "#e08a00", shape: "M0-4.8 5 4H-5Z" },
  cloudy: { colour: "#77757a", shape: "M-3.6-3.6h7.2v7.2h-7.2Z" },
  failed: { colour: "#b42318", shape: "M-4.5-3-3-4.5 0-1.5 3-4.5 4.5-3 1.5 0 4.5 3 3 4.5 0 1.5-3 4.5-4.5 3-1.5 0Z" },
  pending: { colour: "#a3adba", shape: "M-4-4.5h8L.8 0 4 4.5h-8L-.8 0Z" },
  unmeasured: { colour: "#a3adba", shape: "M-4-1h8v2h-8Z" },
};

export type SceneClass = keyof typeof CLASSES;

export const SUITABILITIES = ["preferred", "partial", "scattered", "cloudy"] as const;

/** A scene's suitability, or why it has none. */
export function classOf({ properties }: Scene): SceneClass {
  const status = properties["quality:status"];
  return properties["quality:suitability"] ?? (status === "failed" || status === "pending" ? status : "unmeasured");
}

export function Mark({ of }: { of: SceneClass }) {
  return (
    <svg class="mark" viewBox="-6 -6 12 12" aria-hidden="true">
      <path d={CLASSES[of].shape} fill={CLASSES[of].colour} />
    </svg>
  );
}

export function Badge({ of }: { of: SceneClass }) {
  return (
    <span class={`badge ${of}`}>
      <Mark of={of} />
      {words(of)}
    </span>
  );
}
