// Compiles the checker to WebAssembly.

import { spawnSync } from "node:child_process";
import { BUILD, ROOT, TARGET } from "./places";

/** Without a cap, a browser may end the whole tab before the module is refused memory. */
const MOST_MEMORY = 2 ** 30;

const { status, error } = spawnSync(
  "cargo",
  [
    ...["rustc", "--locked", "--package", "hae-playground", "--crate-type", "cdylib", "--profile", "playground"],
    ...["--target", TARGET, "--target-dir", BUILD, "--", `-Clink-arg=--max-memory=${MOST_MEMORY}`],
  ],
  { cwd: ROOT, stdio: "inherit" },
);
if (status !== 0) {
  console.error(error?.message ?? "If the target is missing, `rustup target add wasm32-unknown-unknown` adds it.");
  process.exitCode = 1;
}
