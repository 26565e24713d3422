import type { Look } from "../api/fields";
import { day, percent } from "../ui/format";

/** Below this share in view, a pass is of no use. */
export const CLOUDY_BELOW = 30;

export type Sky = "clear" | "partly" | "cloudy" | "uncovered";

/** A look that is not clear is classed by what hides more of the field: the weather, or the edge of the image. */
export function skyOf(look: Look, threshold: number): Sky {
  if (look.clear_percent >= threshold) {
    return "clear";
  }

  if (100 - look.covered_percent > look.cloud_percent + look.shadow_percent) {
    return "uncovered";
  }

  return look.clear_percent >= CLOUDY_BELOW ? "partly" : "cloudy";
}

/** The class and style of a look's mark, which is filled as high as the look is clear. */
export const markOf = (look: Look, threshold: number) => ({
  class: `sky ${skyOf(look, threshold)}`,
  style: { "--clear": `${look.clear_percent}%` },
});

export function describe(look: Look): string {
  const parts = [
    `${day(look.date)}: ${percent(look.clear_percent)} clear`,
    look.covered_percent < 100 && `${percent(100 - look.covered_percent)} not imaged`,
    look.warnings.length > 0 && "with a warning",
  ];
  return parts.filter(Boolean).join(", ");
}
