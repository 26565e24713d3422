// Bundles the portal into the folder given as the argument, which the .NET build then embeds.
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { argv } from "node:process";
import { build } from "esbuild";

const outdir = argv[2] ?? "../../../../artifacts/portal";
for (const stale of existsSync(outdir) ? readdirSync(outdir) : []) {
  rmSync(join(outdir, stale));
}

const { metafile } = await build({
  entryPoints: { portal: "src/main.tsx" },
  outdir,
  bundle: true,
  minify: true,
  metafile: true,
  format: "esm",
  target: ["chrome111", "firefox121", "safari16.4"],
  loader: { ".woff2": "file", ".svg": "file", ".json": "file" },
  assetNames: "[name]",
  logLevel: "warning",
});

const packages = new Set(Object.keys(metafile.inputs).flatMap(path => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
writeFileSync(join(outdir, "licenses.txt"), [...packages].sort().map(notice).join("\n\n"));
copyFileSync("src/icon.svg", join(outdir, "icon.svg"));

// Last and newly dated, because MSBuild takes this file as the sign of a finished bundle.
writeFileSync(join(outdir, "index.html"), readFileSync("src/index.html"));

function notice(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const licence = readdirSync(folder).find(file => /^licen[cs]e/i.test(file));
  return `===== ${name} ${version} =====\n\n${readFileSync(join(folder, licence), "utf8")}`;
}
