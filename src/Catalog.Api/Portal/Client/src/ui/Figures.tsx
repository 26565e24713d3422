import { hasDataLoss, type Scene } from "../api/scenes";
import { percent } from "./format";
import { Badge, classOf } from "./Suitability";

const FIGURES = [
  ["P", "quality:cloud_percent"],
  ["K", "quality:cloud_concentration"],
  ["Clear", "aoi:clear_percent"],
] as const;

/** A scene's class, P and K on one line, with how clear the searched area is if that was measured. */
export function Figures({ scene }: { scene: Scene }) {
  return (
    <span class="figures">
      <Badge of={classOf(scene)} />
      {FIGURES.map(([name, property]) => {
        const value = scene.properties[property];
        return (
          value != null && (
            <span key={name}>
              <i>{name}</i> {percent(value)}
            </span>
          )
        );
      })}
      {hasDataLoss(scene) && <span class="badge failed">Data loss</span>}
    </span>
  );
}
