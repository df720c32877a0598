// The notices that the licences of the site's code ask to be passed on with it.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT, TARGET } from "./places";

export interface Package {
  readonly name: string;
  readonly folder: string;
  /** What its manifest says, for a package that ships no licence file. */
  readonly declared?: string;
}

interface Crate {
  readonly name: string;
  readonly version: string;
  readonly source: string | null;
  readonly manifest_path: string;
  readonly license: string | null;
  readonly repository: string | null;
}

function cargo(...words: string[]): string {
  return execFileSync("cargo", [...words, "--locked"], { cwd: ROOT, encoding: "utf8", maxBuffer: Infinity });
}

/** The crates of others that are linked into the module. */
export function crates(): Package[] {
  const edges = ["--edges", "normal,no-proc-macro", "--prefix", "none"];
  const linked = cargo("tree", "--package", "hae-playground", "--target", TARGET, ...edges).split("\n");
  const metadata = cargo("metadata", "--format-version", "1", "--filter-platform", TARGET);
  return (JSON.parse(metadata) as { packages: Crate[] }).packages
    .filter(({ name, version, source }) => source !== null && linked.includes(`${name} v${version}`))
    .map(({ name, manifest_path, license, repository }) => ({
      name,
      folder: dirname(manifest_path),
      ...(license && { declared: `Licensed as ${license}. ${repository ?? ""}` }),
    }));
}

function licences({ name, folder, declared }: Package): string[] {
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying|copyright)/i.test(file));
  if (files.length > 0) return files.sort().map((file) => readFileSync(join(folder, file), "utf8"));
  if (declared === undefined) throw new Error(`${name} has no licence in ${folder}`);
  return [declared];
}

/** Each text once, under the names of all who have it. */
export function notices(packages: readonly Package[]): string {
  const holders = new Map<string, string[]>();
  for (const holder of packages) {
    for (const licence of licences(holder)) {
      const text = licence.replaceAll("\r\n", "\n").trim();
      holders.set(text, [...(holders.get(text) ?? []), holder.name]);
    }
  }
  return [...holders].map(([text, names]) => `== ${names.join(", ")}\n\n${text}\n`).join("\n");
}
