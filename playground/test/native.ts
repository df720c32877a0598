// The native `hae`, with which the module is compared.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join, resolve } from "node:path";
import { ROOT } from "../scripts/places";

const HAE = resolve(process.env.HAE ?? join(ROOT, "target/debug/hae"));

export function native(words: string[], cwd = ROOT): { status: number | null; stdout: string } {
  const result = spawnSync(HAE, words, { cwd, encoding: "utf8", maxBuffer: 1 << 28 });
  assert(!result.error, `${HAE} does not start: \`cargo build\` makes it, or HAE names another`);
  return result;
}

export function printed(words: string[]): string {
  const { status, stdout } = native(words);
  assert.equal(status, 0, words.join(" "));
  return stdout;
}
