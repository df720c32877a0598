// Tests that each get a new reader in one browser.

import { after, test } from "node:test";
import type { BrowserContextOptions } from "playwright-core";
import { Laboratory, type Reader } from "./browser";

export const laboratory = await Laboratory.open();
after(() => laboratory.close());

export function visit(name: string, steps: (reader: Reader) => Promise<void>, options?: BrowserContextOptions): void {
  test(name, () => laboratory.visit(steps, options));
}
