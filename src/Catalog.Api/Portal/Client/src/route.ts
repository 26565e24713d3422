import { Store } from "./ui/store";

/** All of a view's state is in the URL's fragment, which has room for a long boundary and needs nothing of a proxy. */
export interface Route {
  path: string[];
  params: URLSearchParams;
}

export type Params = Record<string, string | number | undefined>;

/** Browsers refuse a page that rewrites its URL at every step of a drag. */
const REWRITE_DELAY = 350;

export const route = new Store(parse(location.hash));

/** The fragment that the address bar is known to have, and the one that it is about to get. */
let shown = location.hash;
let pending: string | undefined;
let cooling: number | undefined;

addEventListener("hashchange", () => {
  [shown, pending] = [location.hash, undefined];
  route.set(parse(shown));
});

// Back must return to the page as it was left.
addEventListener("click", flush, { capture: true });

export function navigate(hash: string): void {
  flush();
  location.hash = hash;
}

export function href(path: readonly (string | number)[], params: Params = {}): string {
  const query = Object.entries(params)
    .filter(([, value]) => value !== undefined && value !== "")
    .map(([name, value]) => `${name}=${encodeURIComponent(String(value)).replace(/%(2C|2F|3B|3A)/g, decodeURIComponent)}`)
    .join("&");
  return `#/${path.map(encodeURIComponent).join("/")}${query && `?${query}`}`;
}

/** Changes some of the current view's parameters, without a new entry in the history. */
export function setParams(changes: Params): void {
  const { path, params } = route.value;
  pending = href(path.length > 0 ? path : ["search"], { ...Object.fromEntries(params), ...changes });
  route.set(parse(pending));
  if (cooling === undefined) {
    flushAndCool();
  }
}

/** The address of what is on the screen. */
export function currentUrl(): string {
  return new URL(href(route.value.path, Object.fromEntries(route.value.params)), location.href).href;
}

function flushAndCool(): void {
  cooling = pending === undefined ? undefined : setTimeout(flushAndCool, REWRITE_DELAY);
  flush();
}

/** A fragment other than the known one is a navigation whose event is yet to come, and must stand. */
function flush(): void {
  if (pending !== undefined && location.hash === shown) {
    history.replaceState(null, "", pending);
    shown = location.hash;
  }

  pending = undefined;
}

function parse(hash: string): Route {
  const [path = "", ...query] = hash.slice(1).split("?");
  return { path: path.split("/").filter(Boolean).map(decode), params: new URLSearchParams(query.join("?")) };
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
