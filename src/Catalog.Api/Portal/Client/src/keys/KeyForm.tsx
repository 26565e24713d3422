import "./keys.css";
import { useState } from "preact/hooks";
import { setKey } from "../api/client";
import { identify } from "../api/operations";
import { useAction } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { TextField } from "../ui/Inputs";
import { Problem } from "../ui/States";

/** Stands in for a page that cannot be shown without a key. */
export function KeyPage({ title, purpose }: { title: string; purpose: string }) {
  return (
    <div class="card stack key-page">
      <Icon name="key" />
      <div>
        <h1>{title}</h1>
        <p class="muted">{purpose}</p>
      </div>
      <KeyForm />
    </div>
  );
}

export function KeyForm() {
  const [text, setText] = useState("");
  const { run, busy, error } = useAction();

  async function signIn(): Promise<void> {
    const key = text.trim();
    if (!/^[ -~]+$/.test(key)) {
      throw new Error("An API key has only plain letters, digits and punctuation.");
    }

    await identify(key);
    setText("");
    setKey(key);
  }

  function submit(event: Event): void {
    event.preventDefault();
    run(signIn);
  }

  return (
    <form class="stack" onSubmit={submit}>
      <div class="inline-form">
        <TextField label="API key" type="password" value={text} onChange={setText} required />
        <button class="button primary" disabled={busy}>
          Continue
        </button>
      </div>
      <Problem error={error} />
      <p class="hint">
        The main key is the text in the file <code>api-key</code>, usually in the folder <code>~/.local/share/catalog</code> of
        the computer that runs the catalog. For the exact path, see the line “Key” that <code>catalog serve</code> printed. If it
        was started with <code>CATALOG_API_KEY</code>, use that instead. This tab forgets the key when it closes.
      </p>
    </form>
  );
}
