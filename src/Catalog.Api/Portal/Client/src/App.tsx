import "./app.css";
import { useEffect, useErrorBoundary, useRef } from "preact/hooks";
import { apiUrl, locked, sessionKey } from "./api/client";
import { FieldsView } from "./fields/FieldsView";
import { Home } from "./journey/Home";
import { JourneyView } from "./journey/JourneyView";
import { KeyPage } from "./keys/KeyForm";
import { OperatorView } from "./operator/OperatorView";
import { route, type Route } from "./route";
import { SceneView } from "./scene/SceneView";
import { lastSearch } from "./search/query";
import { SearchView } from "./search/SearchView";
import { Icon } from "./ui/Icon";
import { Empty, Failure } from "./ui/States";
import { useStore } from "./ui/store";

export function App() {
  const here = useStore(route);
  const isLocked = useStore(locked);
  const key = useStore(sessionKey);
  const searchHref = useStore(lastSearch);
  const main = useRef<HTMLElement>(null);
  const [section = "search"] = here.path;
  const page = here.path.slice(0, section === "scene" ? 3 : 1).join("/");

  // A page starts afresh with each key. The journey asks for its key midway, and keeps what was filled in.
  const viewer = section === "follow" ? undefined : key;

  // As after a page load, the keyboard and screen readers start from the new content.
  useEffect(() => {
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [page]);

  const tabs = [
    { label: "Search", href: searchHref, current: section === "search" || section === "scene" },
    { label: "Fields", href: "#/fields", current: section === "fields" || section === "follow" },
    { label: "Operator", href: "#/operator", current: section === "operator" },
  ];
  return (
    <>
      <header class="top">
        <a class="brand" href="#/search" aria-label="Catalog">
          <img src="icon.svg" alt="" width={26} height={26} />
          <span>Catalog</span>
        </a>
        <nav aria-label="Sections">
          {tabs.map(tab => (
            <a key={tab.label} href={tab.href} aria-current={tab.current ? "page" : undefined}>
              {tab.label}
            </a>
          ))}
        </nav>
        <a class="button quiet" href={apiUrl("swagger/index.html")} target="_blank" rel="noreferrer">
          API <Icon name="external" />
        </a>
      </header>
      <main ref={main} tabIndex={-1}>
        {isLocked ? (
          <KeyPage title="This catalog is private" purpose="Enter an API key to read it." />
        ) : (
          <View key={`${page} ${viewer ?? ""}`} route={here} />
        )}
      </main>
    </>
  );
}

function View({ route: { path, params } }: { route: Route }) {
  const [fault, reset] = useErrorBoundary(reportError) as [unknown, () => void];
  const [section = "search", first, second] = path;
  if (fault instanceof Error) {
    return <Failure title="This page could not be shown" error={fault} retry={reset} />;
  }

  if (path.length === 0) {
    return <Home params={params} />;
  }

  if (section === "follow") {
    return <JourneyView params={params} />;
  }

  if (section === "search") {
    return <SearchView params={params} />;
  }

  if (section === "scene" && first && second) {
    return <SceneView scene={{ collection: first, id: second }} params={params} />;
  }

  if (section === "fields") {
    return <FieldsView setId={first} fieldId={second} params={params} />;
  }

  return section === "operator" ? (
    <OperatorView />
  ) : (
    <Empty icon="search" title="There is no such page">
      <a href="#/search">Search the catalog</a>
    </Empty>
  );
}
