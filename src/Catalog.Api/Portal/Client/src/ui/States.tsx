import type { ComponentChildren } from "preact";
import type { Loaded } from "./hooks";
import { Icon, type IconName } from "./Icon";

export function Empty({ icon, title, children }: { icon: IconName; title: string; children?: ComponentChildren }) {
  return (
    <div class="state">
      <Icon name={icon} />
      <h3>{title}</h3>
      {children}
    </div>
  );
}

export function Failure({ title, error, retry }: { title: string; error: Error; retry: () => void }) {
  return (
    <div class="state failed" role="alert">
      <Icon name="alert" />
      <h3>{title}</h3>
      <p>{error.message}</p>
      <button class="button" onClick={retry}>
        <Icon name="retry" /> Try again
      </button>
    </div>
  );
}

/** Why something that the user asked for did not happen. */
export function Problem({ error, retry }: { error: Error | undefined; retry?: () => void }) {
  return error ? (
    <p class="notice failed" role="alert">
      <Icon name="alert" />
      <span>{error.message}</span>
      {retry && (
        <button class="link" onClick={retry}>
          Retry
        </button>
      )}
    </p>
  ) : null;
}

/** Something that the user should know before relying on what they see, or before going on. */
export function Caution({ children }: { children: ComponentChildren }) {
  return (
    <p class="notice warning" role="note">
      <Icon name="alert" />
      <span>{children}</span>
    </p>
  );
}

export function Skeleton({ rows = 3 }: { rows?: number }) {
  return (
    <div class="skeleton" role="status" aria-label="Loading">
      {Array.from({ length: rows }, (_, row) => (
        <div key={row} />
      ))}
    </div>
  );
}

interface AwaitProps<T> {
  loaded: Loaded<T>;

  /** What is being loaded, as the subject of a sentence. */
  what: string;
  rows?: number;
  children: (data: T) => ComponentChildren;
}

/** Shows a placeholder, then the data or why there is none. */
export function Await<T>({ loaded, what, rows, children }: AwaitProps<T>) {
  if (loaded.error) {
    return <Failure title={`${what} could not be loaded`} error={loaded.error} retry={loaded.reload} />;
  }

  return loaded.data === undefined ? <Skeleton rows={rows} /> : <>{children(loaded.data)}</>;
}
