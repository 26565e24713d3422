import { useState } from "preact/hooks";
import { currentUrl } from "../route";
import { CopyButton } from "../ui/CopyButton";
import { Dialog } from "../ui/Dialog";
import { Icon } from "../ui/Icon";
import { Segments } from "../ui/Inputs";
import { searchOf, type Query } from "./query";
import { SavedSearches } from "./SavedSearches";
import { curl, python } from "./snippets";

export function SearchActions({ query }: { query: Query }) {
  const [open, setOpen] = useState<"code" | "saved">();
  const close = () => setOpen(undefined);
  return (
    <div class="pair">
      <button class="button" onClick={() => setOpen("code")}>
        <Icon name="code" /> Copy query
      </button>
      <button class="button" onClick={() => setOpen("saved")}>
        <Icon name="bookmark" /> Saved searches
      </button>
      {open === "code" && (
        <Dialog title="Copy this query" onClose={close}>
          <Snippets query={query} />
        </Dialog>
      )}
      {open === "saved" && (
        <Dialog title="Saved searches" onClose={close}>
          <SavedSearches query={query} onOpened={close} />
        </Dialog>
      )}
    </div>
  );
}

function Snippets({ query }: { query: Query }) {
  const [kind, setKind] = useState<"curl" | "python" | "link">("curl");
  const text = kind === "link" ? currentUrl() : { curl, python }[kind](searchOf(query));
  return (
    <>
      <div class="row spread">
        <Segments
          label="Form"
          value={kind}
          options={[
            ["curl", "curl"],
            ["python", "pystac-client"],
            ["link", "Link"],
          ]}
          onChange={setKind}
        />
        <CopyButton text={text} label="Copy" />
      </div>
      <pre tabIndex={0}>{text}</pre>
    </>
  );
}
