import { useRef, useState } from "preact/hooks";
import { Icon } from "./Icon";

export function CopyButton({ text, label, iconOnly }: { text: string; label: string; iconOnly?: boolean }) {
  const [copied, setCopied] = useState<string>();
  const button = useRef<HTMLButtonElement>(null);

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      // Pages served over plain HTTP have no clipboard API.
      const area = Object.assign(document.createElement("textarea"), { value: text, className: "unseen" });
      button.current?.after(area);
      area.select();
      // eslint-disable-next-line @typescript-eslint/no-deprecated
      document.execCommand("copy");
      area.remove();
      button.current?.focus();
    }

    setCopied(text);
  }

  return (
    <button
      ref={button}
      class={iconOnly ? "button quiet square" : "button"}
      aria-live="polite"
      onClick={() => void copy()}
      onBlur={() => setCopied(undefined)}
    >
      <Icon name={copied === text ? "check" : "copy"} />{" "}
      <span class={iconOnly ? "unseen" : undefined}>{copied === text ? "Copied" : label}</span>
    </button>
  );
}
