import type { ComponentChildren } from "preact";
import type { Collection, Limits } from "../api/scenes";
import { setParams } from "../route";
import { Icon } from "../ui/Icon";
import { DateField, SelectField } from "../ui/Inputs";
import { MinimumSlider, RangeSlider } from "../ui/Sliders";
import { ANY, filterCount, NO_FILTERS, rangeParam, type Query } from "./query";

export function ScopeFilters({ query, collections }: { query: Query; collections: Collection[] }) {
  const isUnlisted = query.collection !== "" && !collections.some(({ id }) => id === query.collection);
  const choices: Collection[] = [
    { id: "", title: "All collections" },
    ...(isUnlisted ? [{ id: query.collection }] : []),
    ...collections,
  ];
  return (
    <div class="group">
      <header class="row spread">
        <h2>Filters</h2>
        <button class="link" disabled={filterCount(query) === 0} onClick={() => setParams(NO_FILTERS)}>
          Reset
        </button>
      </header>
      <SelectField
        label="Collection"
        value={query.collection}
        options={choices.map(({ id, title }) => [id, typeof title === "string" && title !== "" ? title : id])}
        onChange={collection => setParams({ collection })}
      />
      <div class="pair">
        <DateField label="From" value={query.from} onChange={from => setParams({ from })} />
        <DateField label="To" value={query.to} onChange={to => setParams({ to })} />
      </div>
      {query.area && (
        <MinimumSlider
          label="Clear over the area"
          value={query.clear}
          onChange={clear => setParams({ clear: clear || undefined })}
        />
      )}
    </div>
  );
}

export function CloudFilters({ query, limits, children }: { query: Query; limits: Limits; children: ComponentChildren }) {
  const preset = { p: rangeParam([0, limits.preferred_p_max]), k: rangeParam([0, limits.k_max]) };
  const isPreset = rangeParam(query.p) === preset.p && rangeParam(query.k) === preset.k;
  return (
    <div class="group">
      <header class="row spread">
        <h2>Clouds</h2>
        <button
          class="chip"
          aria-pressed={isPreset}
          onClick={() => setParams(isPreset ? { p: rangeParam(ANY), k: rangeParam(ANY) } : preset)}
        >
          {isPreset && <Icon name="check" />}P ≤ {limits.preferred_p_max}, K ≤ {limits.k_max}
        </button>
      </header>
      <RangeSlider symbol="P" label="cloud cover" value={query.p} onChange={p => setParams({ p: rangeParam(p) })} />
      <RangeSlider symbol="K" label="cloud concentration" value={query.k} onChange={k => setParams({ k: rangeParam(k) })} />
      <MinimumSlider label="Clear plots" value={query.plots} onChange={plots => setParams({ plots: plots || undefined })} />
      {children}
      <p class="hint">
        P is how much of a scene is cloud. K is how much lies among closely spaced clouds. Drag a box to filter by both. Clear
        plots are the field-sized squares with no cloud or shadow.
      </p>
    </div>
  );
}
