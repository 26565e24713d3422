import { hasDataLoss, type Scene } from "../api/scenes";
import { percent } from "./format";
import { Badge, classOf } from "./Suitability";

const FIGURES = [
  ["P", "quality:cloud_percent"],
  ["K", "quality:cloud_concentration"],
  ["Plots", "quality:clear_plot_percent"],
  ["Clear", "aoi:clear_percent"],
] as const;

/** A scene's class, P, K and clear plots, with how clear the searched area is if that was measured. */
export function Figures({ scene }: { scene: Scene }) {
  const isPrinted = scene.properties["quality:concentration_ratio"] === "printed";
  return (
    <span class="figures">
      <Badge of={classOf(scene)} />
      {FIGURES.map(([name, property]) => {
        const value = scene.properties[property];
        return (
          value != null && (
            <span key={name}>
              <i>{name === "K" && isPrinted ? "Printed K" : name}</i> {percent(value)}
            </span>
          )
        );
      })}
      {hasDataLoss(scene) && <span class="badge failed">Data loss</span>}
    </span>
  );
}
