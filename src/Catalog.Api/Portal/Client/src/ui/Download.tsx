import type { ComponentChildren } from "preact";
import { apiUrl, fetchBlob, sessionKey } from "../api/client";
import { useAction } from "./hooks";
import { Problem } from "./States";

/** A link to a file of the API. A link cannot send a key, so with one the file is fetched and then saved. */
export function Download(props: { path: string; name: string; class?: string; children: ComponentChildren }) {
  const { run, busy, error } = useAction();

  async function save(): Promise<void> {
    const href = URL.createObjectURL(await fetchBlob(props.path));
    Object.assign(document.createElement("a"), { href, download: props.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  function onClick(event: Event): void {
    if (sessionKey.value !== undefined) {
      event.preventDefault();
      run(save);
    }
  }

  return (
    <>
      <a class={props.class} href={apiUrl(props.path)} download={props.name} aria-busy={busy} onClick={onClick}>
        {props.children}
      </a>
      <Problem error={error} />
    </>
  );
}
