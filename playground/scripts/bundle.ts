// Puts the site together from the module, the page, the manual and the examples.

import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type BuildOptions, buildSync } from "esbuild";
import type { Content } from "../page/content";
import { tasksOf, TUTORIAL } from "../page/tutorial";
import { crates, notices } from "./licences";
import { MODULE, ROOT, SITE } from "./places";

const PLAYGROUND = join(ROOT, "playground");
const PAGE = join(PLAYGROUND, "page");

/** The packages whose code is in the site. */
const packages = new Set<string>();

function bundle(entry: string, options: BuildOptions = {}): void {
  const { metafile } = buildSync({
    entryPoints: [join(PAGE, entry)],
    absWorkingDir: PLAYGROUND,
    outdir: SITE,
    target: ["chrome111", "firefox115", "safari16.4"],
    bundle: true,
    minify: true,
    ...options,
    metafile: true,
  });
  for (const input of Object.keys(metafile.inputs)) {
    const name = /^node_modules\/((@[^/]+\/)?[^/]+)/.exec(input)?.[1];
    if (name) packages.add(name);
  }
}

function texts(folder: string, pattern: RegExp): Record<string, string> {
  const names = readdirSync(folder).filter((name) => pattern.test(name));
  const read = (name: string): string => readFileSync(join(folder, name), "utf8").replaceAll("\r\n", "\n");
  return Object.fromEntries(names.sort().map((name) => [name, read(name)]));
}

function address(name: string): string {
  const hash = createHash("sha256").update(readFileSync(join(SITE, name)));
  return `${name}?${hash.digest("hex").slice(0, 12)}`;
}

const content: Content = {
  pages: texts(join(ROOT, "docs"), /\.md$/),
  examples: texts(join(ROOT, "examples"), /\.(hae|csv)$/),
};
// An exercise with no solution should stop the build, and not the page.
tasksOf(content.pages[TUTORIAL] ?? "");

rmSync(SITE, { recursive: true, force: true });
mkdirSync(SITE, { recursive: true });
writeFileSync(join(SITE, "content.json"), JSON.stringify(content));
cpSync(MODULE, join(SITE, "hae.wasm"));
cpSync(join(ROOT, "docs/images"), join(SITE, "images"), { recursive: true });
cpSync(join(PAGE, "icon.svg"), join(SITE, "icon.svg"));
bundle("checker/worker.ts");
bundle("style.css");
const addresses = ["hae.wasm", "worker.js", "content.json"].map((name) => [name, address(name)]);
bundle("main.ts", { define: { ADDRESSES: JSON.stringify(Object.fromEntries(addresses)) } });
writeFileSync(
  join(SITE, "index.html"),
  readFileSync(join(PAGE, "index.html"), "utf8").replace(/main\.js|style\.css/g, address),
);

const modules = [...packages].map((name) => ({ name, folder: join(PLAYGROUND, "node_modules", name) }));
writeFileSync(join(SITE, "licences.txt"), notices([{ name: "hae", folder: ROOT }, ...modules, ...crates()]));
console.log(`The playground is in ${SITE}`);
