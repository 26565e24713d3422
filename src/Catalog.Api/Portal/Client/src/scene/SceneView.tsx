import "./scene.css";
import { useState } from "preact/hooks";
import { getScene, keyOf, textOf, timeOf, type Scene, type SceneRef } from "../api/scenes";
import { setParams } from "../route";
import { lastSearch } from "../search/query";
import { Estimate } from "../ui/Estimate";
import { Figures } from "../ui/Figures";
import { moment } from "../ui/format";
import { useLoad, usePolling, useTitle } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { Await, Problem } from "../ui/States";
import { Warnings } from "../ui/Warnings";
import { Files } from "./Files";
import { chosenLayers, hasLayer, LAYERS, type Layer } from "./layers";
import { readSceneRef, sceneHref } from "./links";
import { Metrics } from "./Metrics";
import { OtherPasses } from "./OtherPasses";
import { createView, Viewer } from "./Viewer";

export function SceneView({ scene, params }: { scene: SceneRef; params: URLSearchParams }) {
  useTitle(scene.id);
  const other = readSceneRef(params.get("compare"));
  const loaded = useLoad(other ? [scene, other] : [scene], (refs, signal) => Promise.all(refs.map(ref => getScene(ref, signal))));
  usePolling(loaded, loaded.data?.some(({ properties }) => properties["quality:status"] === "pending") ? 1500 : undefined);
  return (
    <div class="page">
      <a class="back" href={lastSearch.value}>
        <Icon name="back" /> Search
      </a>
      <Await loaded={loaded} what="The scene">
        {([first, second]) => first && <Scenes first={first} second={second} stated={params.get("layers")} />}
      </Await>
    </div>
  );
}

function Scenes({ first, second, stated }: { first: Scene; second: Scene | undefined; stated: string | null }) {
  const [view] = useState(createView);
  const scenes = second ? [first, second] : [first];
  const layers = chosenLayers(stated, scenes);
  return (
    <div class={second ? "scene-page compared" : "scene-page"}>
      {second && <h1 class="unseen">Two scenes side by side</h1>}
      <div class="headings">
        <Heading scene={first} letter={second && "A"} without={second && sceneHref(second)} />
        {second && <Heading scene={second} letter="B" without={sceneHref(first)} />}
      </div>
      <div class="pictures">
        <section class="card stage" aria-label="Pictures">
          <LayerSwitches scenes={scenes} chosen={layers} />
          <div class="viewers">
            {scenes.map((scene, index) => (
              <Viewer key={keyOf(scene)} scene={scene} letter={second && "AB"[index]} layers={layers} view={view} />
            ))}
          </div>
          <Legend layers={layers} />
        </section>
        <OtherPasses scene={first} chosen={second} />
      </div>
      <div class="details">
        <Metrics scenes={scenes} />
        {!second && <Files scene={first} />}
      </div>
    </div>
  );
}

/** @param without In a comparison, the page of the other scene alone. */
function Heading({ scene, letter, without }: { scene: Scene; letter: string | undefined; without: string | undefined }) {
  const { properties } = scene;
  const Title = without ? "h2" : "h1";
  return (
    <header class="heading">
      <div class="row">
        {letter && <span class="pill">{letter}</span>}
        <Title class="grow">{scene.id}</Title>
        {without && (
          <a class="button quiet square" href={without} title="Remove" aria-label={`Remove ${scene.id} from the comparison`}>
            <Icon name="close" />
          </a>
        )}
      </div>
      <p class="muted">
        {[textOf(scene, "title"), moment(timeOf(scene)), textOf(scene, "platform"), scene.collection].filter(Boolean).join(" · ")}
      </p>
      <p class="row">
        <Figures scene={scene} />
      </p>
      <Estimate scene={scene} />
      <Warnings codes={properties["quality:warnings"]} />
      <Problem error={properties["quality:error"] ? new Error(properties["quality:error"]) : undefined} />
    </header>
  );
}

function LayerSwitches({ scenes, chosen }: { scenes: Scene[]; chosen: Layer[] }) {
  function toggle(layer: Layer): void {
    const names = LAYERS.filter(other => chosen.includes(other) !== (other === layer)).map(other => other.name);
    setParams({ layers: names.join() || "none" });
  }

  return (
    <div class="switches" role="group" aria-label="Layers">
      {LAYERS.map(layer => (
        <label key={layer.name} class="switch">
          <input
            type="checkbox"
            checked={chosen.includes(layer)}
            disabled={!scenes.some(scene => hasLayer(scene, layer))}
            onChange={() => toggle(layer)}
          />
          {layer.label}
        </label>
      ))}
    </div>
  );
}

function Legend({ layers }: { layers: Layer[] }) {
  return (
    <div class="legends">
      {layers
        .filter(layer => Object.keys(layer.legend).length > 0)
        .map(layer => (
          <ul key={layer.name} class="legend" aria-label={`Legend: ${layer.label}`}>
            <li>
              <b>{layer.label}</b>
            </li>
            {Object.entries(layer.legend).map(([name, colour]) => (
              <li key={name}>
                <span class="swatch" style={{ background: colour }} /> {name}
              </li>
            ))}
          </ul>
        ))}
    </div>
  );
}
