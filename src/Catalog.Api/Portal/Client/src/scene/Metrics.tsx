import { fetchJson } from "../api/client";
import { keyOf, type Scene } from "../api/scenes";
import type { Schemas } from "../api/schemas";
import { decimal, words } from "../ui/format";
import { useLoad } from "../ui/hooks";
import { Await } from "../ui/States";

type Schema = Schemas["QualityExtension"]["properties"]["properties"]["properties"];

const PREFIX = "quality:";

/** Headings and short names only. The metrics and their meanings come from the API, and one not named here goes last. */
const GROUPS: Record<string, Record<string, string>> = {
  Clouds: {
    cloud_percent: "Cloud cover, P",
    cloud_concentration: "Cloud concentration, K",
    concentration_ratio: "Ratio behind K",
    clear_plot_percent: "Clear plots",
    plot_metres: "Plot size, m",
    cloud_objects: "Clouds",
    shadow_percent: "Shadow",
    snow_percent: "Snow",
    cloud_concentration_printed: "K as printed",
    cloud_cover_difference: "Difference from the provider",
  },
  "Data loss": {
    data_loss_percent: "Lost data",
    hole_percent: "Holes",
    gbim: "Blockiness, GBIM",
    npbm: "Blockiness, NPBM (approximate)",
  },
  "Perceived quality": {
    mos: "Opinion score",
    mos_raw: "Raw opinion score",

    acutance: "Acutance",
    noise: "Noise",
    saturation: "Saturation",
    illumination: "Illumination",
    dynamic_range: "Dynamic range",
  },
  Compression: { interpixel: "Inter-pixel coefficient", jpeg_quality: "JPEG quality", jpeg2000_ratio: "JPEG 2000 ratio" },
};

/** These are shown in the heading, or beside the metric that they explain. */
const SHOWN_ELSEWHERE = ["warnings", "error", "reasons", "mos_calibrated", "estimate_reason"];

/** The advice when no lossy setting keeps an image within tolerance. */
const LOSSLESS_AT: Record<string, number> = { "quality:jpeg_quality": 100, "quality:jpeg2000_ratio": 1 };

export function Metrics({ scenes }: { scenes: Scene[] }) {
  const schema = useLoad(null, loadSchema);
  const present = new Set(scenes.flatMap(scene => Object.keys(scene.properties)));
  const grouped = Object.values(GROUPS).flatMap(Object.keys).concat(SHOWN_ELSEWHERE);
  const others = [...present]
    .filter(name => name.startsWith(PREFIX))
    .map(name => name.slice(PREFIX.length))
    .filter(name => !grouped.includes(name));
  const groups = [
    ...Object.entries(GROUPS),
    ["Measurement", Object.fromEntries(others.map(name => [name, words(name)]))] as const,
  ];
  return (
    <Await loaded={schema} what="The metrics" rows={6}>
      {described =>
        groups.map(([title, labels]) => {
          const rows = Object.entries(labels).filter(([name]) => present.has(PREFIX + name));
          return rows.length > 0 && <Group key={title} title={title} rows={rows} scenes={scenes} schema={described} />;
        })
      }
    </Await>
  );
}

async function loadSchema(_: unknown, signal: AbortSignal): Promise<Schema> {
  const path = "extensions/quality/v1.0.0/schema.json";
  return (await fetchJson<Schemas["QualityExtension"]>(path, { signal })).properties.properties.properties;
}

function Group({ title, rows, scenes, schema }: { title: string; rows: [string, string][]; scenes: Scene[]; schema: Schema }) {
  return (
    <section class="card">
      <table class="metrics">
        <thead>
          <tr>
            <th scope="col">
              <h2>{title}</h2>
            </th>
            {scenes.map((scene, index) => (
              <th key={keyOf(scene)} scope="col" title={scene.id}>
                {scenes.length > 1 ? <span class="pill">{"AB"[index]}</span> : <span class="unseen">Value</span>}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(([name, label]) => (
            <tr key={name}>
              <th scope="row" title={PREFIX + name}>
                {label}
                <small>{schema[PREFIX + name]?.description}</small>
              </th>
              {scenes.map(scene => (
                <Value key={keyOf(scene)} scene={scene} name={PREFIX + name} isPercent={schema[PREFIX + name]?.maximum === 100} />
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

function Value({ scene: { properties }, name, isPercent }: { scene: Scene; name: string; isPercent: boolean }) {
  const value = properties[name];
  if (name in LOSSLESS_AT && value === LOSSLESS_AT[name]) {
    return <td>Lossless only</td>;
  }

  if (Array.isArray(value)) {
    return <td>{value.join(", ")}</td>;
  }

  const isUncalibrated = name === "quality:mos" && properties["quality:mos_calibrated"] !== true;
  switch (typeof value) {
    case "number":
      return (
        <td>
          {decimal(value) + (isPercent ? "%" : "")}
          {isUncalibrated && <small>uncalibrated</small>}
        </td>
      );
    case "boolean":
      return <td>{value ? "Yes" : "No"}</td>;
    case "string":
      return <td>{value}</td>;
    default:
      return (
        <td>
          {value == null ? "–" : JSON.stringify(value)}
          <small>{properties["quality:reasons"]?.[name]}</small>
        </td>
      );
  }
}
