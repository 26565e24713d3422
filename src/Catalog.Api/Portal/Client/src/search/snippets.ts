import { apiUrl, sessionKey } from "../api/client";
import type { Search } from "../api/scenes";

/** pystac-client passes on only STAC's own parameters, so ours become a CQL2 filter. It wants to be told the language. */
const AS_FILTER: Record<string, string> = {
  p_min: '"quality:cloud_percent" >=',
  p_max: '"quality:cloud_percent" <=',
  k_min: '"quality:cloud_concentration" >=',
  k_max: '"quality:cloud_concentration" <=',
  clear_plots_min: '"quality:clear_plot_percent" >=',
  aoi_clear_min: '"aoi:clear_percent" >=',
};

const shellQuoted = (text: string): string => `'${text.replaceAll("'", String.raw`'\''`)}'`;

/** The body goes by standard input, because a boundary can be longer than a command line. */
export function curl(search: Search): string {
  const members = given(search).map(([name, value]) => `  "${name}": ${JSON.stringify(value)}`);
  return [
    `curl ${shellQuoted(apiUrl("search"))} \\`,
    ...(sessionKey.value === undefined ? [] : ['  -H "Authorization: Bearer $CATALOG_API_KEY" \\']),
    "  -H 'Content-Type: application/json' --data-binary @- <<'JSON'",
    `{\n${members.join(",\n")}\n}`,
    "JSON",
  ].join("\n");
}

/** A search holds only strings, numbers, lists and objects, which Python spells as JSON does. */
export function python(search: Search): string {
  const conditions = given(search).flatMap(([name, value]) =>
    AS_FILTER[name] ? [`${AS_FILTER[name]} ${JSON.stringify(value)}`] : [],
  );
  const options = given(search).flatMap(([name, value]) => (AS_FILTER[name] ? [] : [`${name}=${JSON.stringify(value)}`]));
  const filter = conditions.length > 0 ? [`filter='${conditions.join("  AND ")}'`, 'filter_lang="cql2-text"'] : [];
  const hasKey = sessionKey.value !== undefined;
  const headers = hasKey ? ", headers=headers" : "";
  return [
    ...(hasKey ? ["import os"] : []),
    "from pystac_client import Client",
    "",
    ...(hasKey ? ['headers = {"Authorization": "Bearer " + os.environ["CATALOG_API_KEY"]}'] : []),
    `catalog = Client.open(${JSON.stringify(apiUrl(""))}${headers})`,
    "search = catalog.search(",
    ...[...options, ...filter].map(option => `    ${option},`),
    ")",
    "for item in search.items():",
    '    print(item.id, item.properties.get("quality:suitability"))',
  ].join("\n");
}

const given = (search: Search) => Object.entries<unknown>(search).filter(([, value]) => value !== undefined);
