import type { Scene } from "../api/scenes";
import { Icon } from "./Icon";

/** Says that a scene has no mask, and why its figures may be far off if they may. */
export function Estimate({ scene: { properties } }: { scene: Scene }) {
  if (!properties["quality:estimated"]) {
    return null;
  }

  // Estimates from release 1.0.0 have no confidence until they are reprocessed.
  const confidence = properties["quality:estimate_confidence"];
  const label = `Clouds estimated from the image${confidence ? `, ${confidence} confidence` : ""}`;
  return confidence === "low" ? (
    <span class="notice warning" role="note">
      <Icon name="alert" />
      <span>
        {label}. {properties["quality:estimate_reason"]}
      </span>
    </span>
  ) : (
    <small class="muted" title={label}>
      {label}
    </small>
  );
}
