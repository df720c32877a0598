// The built module, outside a browser or in a worker of its own.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { Instance } from "../page/checker/instance";
import type { Reply, Request } from "../page/checker/protocol";
import { SITE } from "../scripts/places";

export type Answerer = (request: Request) => Promise<Reply<unknown>>;

export async function loadInstance(): Promise<Instance> {
  return new Instance(await WebAssembly.compile(readFileSync(join(SITE, "hae.wasm"))));
}

/** Gives a way to start the site's worker, which has the stack that a reader's has. All share one compiled module. */
export async function workersIn(page: Page): Promise<() => Promise<Answerer>> {
  const module = await page.evaluateHandle(async () =>
    WebAssembly.compile(await (await fetch("hae.wasm")).arrayBuffer()),
  );
  return async () => {
    const worker = await module.evaluateHandle(async (module) => {
      const worker = new Worker(URL.createObjectURL(await (await fetch("worker.js")).blob()));
      worker.postMessage(module);
      return worker;
    });
    return async (request) => {
      const reply = await worker.evaluate(
        (worker, text) =>
          new Promise<string>((settle) => {
            worker.addEventListener("message", (event) => settle(JSON.stringify(event.data)), { once: true });
            worker.postMessage(JSON.parse(text));
          }),
        JSON.stringify(request),
      );
      return JSON.parse(reply) as Reply<unknown>;
    };
  };
}
