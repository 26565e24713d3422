import { apiPath, upload } from "../api/client";
import type { Scene } from "../api/scenes";
import { asError } from "../ui/hooks";
import { Store } from "../ui/store";

export type Part = "mask" | "mask_companion" | "image" | "metadata";

export interface Chosen {
  file: File;
  part: Part;
}

export interface Upload {
  number: number;
  name: string;

  /** The share of its bytes that have been sent. */
  sent: number;
  scene?: Scene;
  error?: Error;
}

const RASTER = /\.(tiff?|jp2|img|png|jpe?g)$/i;
const MASK_NAME =
  /mask|cloud|msk_|qa[_-]?pixel|pixel[_-]?qa|classification|(^|[^a-z])(scl|bqa|qa60|udm2?|clm|cld|ocm)([^a-z]|$)/i;
const COMPANION = /\.(tfw|tiff?w|pgw|pngw|jgw|jpe?gw|j2w|jp2w|igw|wld|prj|msk|aux\.xml)$|_EDG_/i;

/** Newest first. They are kept outside the view, so that they go on while the operator looks at another page. */
export const uploads = new Store<Upload[]>([]);

let queue: Promise<unknown> = Promise.resolve();

addEventListener("beforeunload", event => {
  if (uploads.value.some(({ scene, error }) => !scene && !error)) {
    event.preventDefault();
  }
});

/** A first guess from the name, which the operator sees and can change before anything is sent. */
export function guessPart({ name }: File): Part {
  if (COMPANION.test(name)) {
    return "mask_companion";
  }

  if (RASTER.test(name)) {
    return MASK_NAME.test(name) ? "mask" : "image";
  }

  return /\.gml$/i.test(name) ? "mask" : "metadata";
}

/** A companion has its mask's name with another ending, or with EDG for CLM. */
function isCompanionOf(mask: Chosen, { file, part }: Chosen): boolean {
  const stem = mask.file.name.toLowerCase().replace(/\.\w+$/, ".");
  return part === "mask_companion" && file.name.toLowerCase().replace("_edg_", "_clm_").startsWith(stem);
}

/** Several masks are a scene each, with their companions. Anything else is the files of one scene. */
export function scenesOf(files: Chosen[]): Chosen[][] {
  const masks = files.filter(({ part }) => part === "mask");
  const scenes = masks.map(mask => [mask, ...files.filter(file => isCompanionOf(mask, file))]);
  return files.every(file => scenes.some(scene => scene.includes(file))) ? scenes : [files];
}

/** Uploads one scene after those before it. Resolves to whether the catalog took it. */
export function enqueue(collection: string, files: Chosen[], fields: Record<string, string>): Promise<boolean> {
  const number = uploads.value.length;
  const update = (change: Partial<Upload>) =>
    uploads.set(uploads.value.map(each => (each.number === number ? { ...each, ...change } : each)));
  uploads.set([{ number, name: files.map(({ file }) => file.name).join(", "), sent: 0 }, ...uploads.value]);

  const form = new FormData();
  Object.entries(fields).forEach(([name, value]) => form.append(name, value.trim()));
  files.forEach(({ part, file }) => form.append(part, file));

  async function send(): Promise<boolean> {
    try {
      update({ scene: await upload<Scene>(apiPath(["collections", collection, "scenes"]), form, sent => update({ sent })) });
      return true;
    } catch (error) {
      update({ error: asError(error) });
      return false;
    }
  }

  const done = queue.then(send);
  queue = done;
  return done;
}
