// Where the build reads and writes.

import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** Also right for `npm run command`, whose bundle is as deep in the repository as this file. */
export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BUILD = join(ROOT, "target", "playground");
export const TARGET = "wasm32-unknown-unknown";
export const MODULE = join(BUILD, TARGET, "playground", "hae_playground.wasm");

/** The whole playground, for any file host. */
export const SITE = join(BUILD, "site");
