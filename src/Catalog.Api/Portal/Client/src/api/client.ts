import { Store } from "../ui/store";
import type { Schemas } from "./schemas";

const KEY_ITEM = `catalog-key ${location.pathname}`;

/** The API key, which is forgotten when the tab closes. */
export const sessionKey = new Store(sessionStorage.getItem(KEY_ITEM) ?? undefined);

/** True once the catalog has refused to be read without a key. */
export const locked = new Store(false);

export function setKey(key: string | undefined): void {
  if (key === undefined) {
    sessionStorage.removeItem(KEY_ITEM);
  } else {
    sessionStorage.setItem(KEY_ITEM, key);
  }

  sessionKey.set(key);
  locked.set(false);
}

/** The API is one folder up from the page, whatever prefix both are served under. */
export const apiUrl = (path: string): string => new URL(`../${path}`, location.href).href;

export type QueryParams = Record<string, string | number | undefined>;

/** A path of the API, with each segment escaped and empty parameters left out. */
export function apiPath(segments: readonly (string | number)[], params: QueryParams = {}): string {
  const given = Object.entries(params).flatMap(([name, value]) =>
    value === undefined || value === "" ? [] : [[name, String(value)]],
  );
  const query = new URLSearchParams(given).toString();
  return segments.map(encodeURIComponent).join("/") + (query && `?${query}`);
}

export interface Call {
  method?: "POST" | "PUT" | "DELETE";

  /** Sent as JSON, unless it is a form. A call with a body is a POST unless it says otherwise. */
  body?: object;
  signal?: AbortSignal;

  /** A key to try in place of the session's. */
  key?: string;
}

export async function fetchJson<T>(path: string, call: Call = {}): Promise<T> {
  const response = await send(path, call);
  return (response.status === 204 ? undefined : await response.json()) as T;
}

export async function fetchBlob(path: string, signal?: AbortSignal): Promise<Blob> {
  return (await send(path, { signal })).blob();
}

/** Posts a form with XMLHttpRequest, because fetch cannot tell how much has been sent. */
export function upload<T>(path: string, form: FormData, onProgress: (share: number) => void): Promise<T> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", apiUrl(path));
    request.responseType = "json";
    request.setRequestHeader("Authorization", `Bearer ${sessionKey.value ?? ""}`);
    request.upload.onprogress = event => onProgress(event.loaded / event.total);
    request.onerror = () => void noAnswer(form).catch(reject);
    request.onload = () =>
      request.status < 300 ? resolve(request.response as T) : reject(refusal(request.status, request.response));
    request.send(form);
  });
}

async function send(path: string, { method, body, signal, key }: Call): Promise<Response> {
  const headers = new Headers();
  const presented = key ?? sessionKey.value;
  if (presented !== undefined) {
    headers.set("Authorization", `Bearer ${presented}`);
  }

  const isJson = body !== undefined && !(body instanceof FormData);
  if (isJson) {
    headers.set("Content-Type", "application/json");
  }

  const request = { method: method ?? (body ? "POST" : "GET"), headers, body: isJson ? JSON.stringify(body) : body, signal };
  const response = await fetch(apiUrl(path), request).catch(() => noAnswer(body));
  if (response.ok) {
    return response;
  }

  // The portal writes only with a key in hand, so this is a revoked key, a private catalog or a private set.
  if (response.status === 401 && key === undefined && presented === sessionKey.value) {
    setKey(undefined);
    locked.set(presented === undefined && !path.startsWith("fields/"));
  }

  throw refusal(response.status, await response.json().catch(() => null));
}

/** A browser reports a file that it cannot read, such as a dropped folder, just as it does a broken connection. */
async function noAnswer(body: object | undefined): Promise<never> {
  for (const part of body instanceof FormData ? body.values() : []) {
    if (part instanceof File) {
      await part
        .slice(0, 1)
        .arrayBuffer()
        .catch(() => Promise.reject(new Error(`${part.name} cannot be read. It is a folder, or it has been moved.`)));
    }
  }

  throw new Error("The catalog is not answering. Check the connection and try again.");
}

/** The API's problems name their cause. A proxy's error page may not. */
function refusal(status: number, problem: unknown): Error {
  return new Error((problem as Partial<Schemas["Problem"]> | null)?.description ?? `The catalog answered with status ${status}.`);
}
