import { useState } from "preact/hooks";
import { setKey } from "../api/client";
import { identify } from "../api/operations";
import { useAction } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { TextField } from "../ui/Inputs";
import { Problem } from "../ui/States";

export function KeyForm({ title, purpose }: { title: string; purpose: string }) {
  const [text, setText] = useState("");
  const { run, busy, error } = useAction();

  async function signIn(): Promise<void> {
    const key = text.trim();
    if (!/^[ -~]+$/.test(key)) {
      throw new Error("An API key has only plain letters, digits and punctuation.");
    }

    await identify(key);
    setKey(key);
  }

  function submit(event: Event): void {
    event.preventDefault();
    run(signIn);
  }

  return (
    <form class="card stack key-form" onSubmit={submit}>
      <Icon name="key" />
      <div>
        <h1>{title}</h1>
        <p class="muted">{purpose}</p>
      </div>
      <TextField label="API key" type="password" value={text} onChange={setText} required />
      <Problem error={error} />
      <button class="button primary" disabled={busy}>
        Continue
      </button>
      <p class="hint">
        The main key is <code>CATALOG_API_KEY</code>, or else the file <code>api-key</code> in the service's data folder. This tab
        forgets it when it closes.
      </p>
    </form>
  );
}
