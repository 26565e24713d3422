import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useLatest } from "./hooks";
import { Icon } from "./Icon";

interface FileButtonProps {
  onFiles: (files: File[]) => void;
  accept?: string;
  multiple?: boolean;
  children: ComponentChildren;
}

export function FileButton({ onFiles, children, ...input }: FileButtonProps) {
  return (
    <label class="button">
      {children}
      <input
        type="file"
        class="unseen"
        {...input}
        onChange={({ currentTarget }) => {
          const files = [...(currentTarget.files ?? [])];
          currentTarget.value = "";
          onFiles(files);
        }}
      />
    </label>
  );
}

/** Takes files dropped anywhere on the page, so that a near miss does not open them. True while some are held over it. */
export function useDrop(onFiles: (files: File[]) => void): boolean {
  const [isOver, setOver] = useState(false);
  const latest = useLatest(onFiles);
  useEffect(() => {
    const listening = new AbortController();
    function handle(event: DragEvent): void {
      if (event.dataTransfer?.types.includes("Files")) {
        event.preventDefault();
        setOver(event.type === "dragover" || (event.type === "dragleave" && event.relatedTarget !== null));
        if (event.type === "drop") {
          latest.current([...event.dataTransfer.files]);
        }
      }
    }

    for (const type of ["dragover", "dragleave", "drop"] as const) {
      addEventListener(type, handle, { signal: listening.signal });
    }

    return () => listening.abort();
  }, [latest]);
  return isOver;
}

export function DropZone({ title, children, ...button }: FileButtonProps & { title: string }) {
  const isOver = useDrop(button.onFiles);
  return (
    <div class={isOver ? "drop-zone over" : "drop-zone"}>
      <Icon name="upload" />
      <strong>{title}</strong>
      <p class="hint">{children}</p>
      <FileButton {...button}>{button.multiple ? "Choose files" : "Choose a file"}</FileButton>
    </div>
  );
}
