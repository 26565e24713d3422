import type { Preset, Source } from "../api/follows";

/** Something that can be followed: a saved source, a preset, or a saved source that was made from a preset. */
export interface Provider {
  name: string;
  title: string;
  preset: Preset | undefined;
  saved: Source | undefined;
}

export interface SourceChoice {
  name: string;

  /** The ticked collections. Until the user has chosen, it is the preset's first. */
  picked: string[] | undefined;

  /** Other collections' ids, as typed. */
  typed: string;

  /** Lives only as long as the form, and goes nowhere but into the body of one request. */
  login: Record<string, string>;
}

export const choiceOf = (name: string, collection?: string): SourceChoice => ({
  name,
  picked: collection ? [collection] : undefined,
  typed: "",
  login: {},
});

/** A saved source stands in for the preset whose name it has, as it does in the API. */
export function providersOf(presets: Preset[], sources: Source[]): Provider[] {
  const saved = sources.map(source => {
    const preset = presets.find(({ name }) => name === source.preset);
    return { name: source.name, title: preset?.name === source.name ? preset.title : source.name, preset, saved: source };
  });
  const unsaved = presets.filter(preset => !sources.some(source => source.name === preset.name));
  return [...saved, ...unsaved.map(preset => ({ name: preset.name, title: preset.title, preset, saved: undefined }))];
}

export function pickedOf(provider: Provider, choice: SourceChoice): string[] {
  return choice.picked ?? provider.preset?.collections.slice(0, 1).map(({ id }) => id) ?? [];
}

export function collectionsOf(provider: Provider, choice: SourceChoice): string[] {
  return [...new Set([...pickedOf(provider, choice), ...choice.typed.split(/[\s,;]+/).filter(Boolean)])];
}

/** The login that the chosen collections may need. Nothing is known of one that the preset does not list. */
export function loginOf(provider: Provider, choice: SourceChoice) {
  const { preset, saved } = provider;
  const needs = collectionsOf(provider, choice).map(id => preset?.collections.find(known => known.id === id)?.needs_login);
  if (!preset?.login || needs.every(need => need === false)) {
    return undefined;
  }

  // The form could not send such a source's other secrets again, and saving the login would drop them.
  const { auth_type: type, members } = preset.login;
  if (saved && (saved.auth.type !== type || saved.secrets.some(secret => !members.includes(secret)))) {
    return undefined;
  }

  const isSaved = saved !== undefined && saved.secrets.length > 0;
  return { ...preset.login, isSaved, isRequired: !isSaved && needs.includes(true) };
}
