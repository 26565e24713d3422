import { keyOf, type SceneRef } from "../api/scenes";
import { href } from "../route";

export const sceneHref = (scene: SceneRef, beside?: SceneRef): string =>
  href(["scene", scene.collection, scene.id], { compare: beside && keyOf(beside) });

/** Reads `collection/id`. A collection's id holds no slash. */
export function readSceneRef(text: string | null): SceneRef | undefined {
  const [collection, ...id] = text?.split("/") ?? [];
  return collection && id.length > 0 ? { collection, id: id.join("/") } : undefined;
}
