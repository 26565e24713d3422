import { useEffect } from "preact/hooks";
import { getScene, type Scene } from "../api/scenes";
import { sceneHref } from "../scene/links";
import { Figures } from "../ui/Figures";
import { useLatest, useLoad, usePolling } from "../ui/hooks";
import { Problem } from "../ui/States";
import { Warnings } from "../ui/Warnings";
import type { Upload } from "./uploads";

/** An upload from its first byte to its measures. */
export function UploadRow({ upload: { name, sent, scene, error }, onSettled }: { upload: Upload; onSettled: () => void }) {
  return (
    <li>
      {scene ? (
        <Measuring accepted={scene} onSettled={onSettled} />
      ) : (
        <div class="row spread">
          <span class="clip">{name}</span>
          <span class="figure">{error ? "Refused" : `${Math.floor(100 * sent)}%`}</span>
        </div>
      )}
      {!scene && !error && <progress value={sent} aria-label={`Uploading ${name}`} />}
      <Problem error={error} />
    </li>
  );
}

function Measuring({ accepted, onSettled }: { accepted: Scene; onSettled: () => void }) {
  const loaded = useLoad({ collection: accepted.collection, id: accepted.id }, getScene);
  const scene = loaded.data ?? accepted;
  const { "quality:status": status, "quality:error": cause } = scene.properties;
  const notify = useLatest(onSettled);
  usePolling(loaded, status === "pending" ? (loaded.error ? 10_000 : 1000) : undefined);
  useEffect(() => notify.current(), [status, notify]);
  return (
    <>
      <div class="row spread">
        <a class="clip" href={sceneHref(scene)}>
          {scene.id}
        </a>
        <Figures scene={scene} />
      </div>
      {status === "pending" && !loaded.error && <progress aria-label={`Measuring ${scene.id}`} />}
      <Warnings codes={scene.properties["quality:warnings"]} />
      <Problem error={cause ? new Error(cause) : loaded.error} />
    </>
  );
}
