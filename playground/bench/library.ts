// Times a check of the whole library in Chromium's worker, in turns with the native program on one thread.
//
// Each turn has a new worker, which has checked nothing. The browser optimises the module's hot functions while they
// run, so the first turn is slower than the others, and is told apart. The status is 1 if the median ratio is above 3.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Verdict } from "../page/checker/protocol";
import { ROOT } from "../scripts/places";
import { Laboratory, repositoryText } from "../test/browser";
import { workersIn } from "../test/module";
import { printed } from "../test/native";

const TURNS = 9;
const TARGET = 3;

async function timed(count: () => number | Promise<number>): Promise<{ theorems: number; milliseconds: number }> {
  const start = performance.now();
  return { theorems: await count(), milliseconds: performance.now() - start };
}

assert(process.env.HAE, "HAE must name a release build");
const paths = readdirSync(join(ROOT, "stdlib/std")).map((name) => `stdlib/std/${name}`);
const requests = paths.map((file) => ({
  file,
  files: { [file]: { text: repositoryText(file) } },
  question: { check: {} },
}));
const ratios: number[] = [];
const laboratory = await Laboratory.open();
try {
  await laboratory.visit(async (reader) => {
    // A page of the site that has not run the module.
    await reader.page.goto(`${reader.address}licences.txt`);
    const startWorker = await workersIn(reader.page);
    for (let turn = 1; turn <= TURNS; turn++) {
      const answer = await startWorker();
      const inBrowser = await timed(async () => {
        let count = 0;
        for (const request of requests) {
          const reply = await answer(request);
          assert(reply.ok && (reply.value as Verdict).isAccepted);
          count += (reply.value as Verdict).theorems.length;
        }
        return count;
      });
      // The browser goes on optimising for a while, which would slow the native program down.
      await reader.page.waitForTimeout(1_000);
      const natively = await timed(() => {
        const counts = printed(["check", "--jobs", "1", ...paths]).matchAll(/(\d+) theorems? proved/g);
        return [...counts].reduce((sum, [, count]) => sum + Number(count), 0);
      });
      assert.equal(inBrowser.theorems, natively.theorems);
      ratios.push(inBrowser.milliseconds / natively.milliseconds);
      console.log(
        `${turn}: ${inBrowser.milliseconds.toFixed()} ms in the browser, ${natively.milliseconds.toFixed()} ms natively`,
      );
    }
  });
} finally {
  await laboratory.close();
}
const median = ratios.toSorted((one, other) => one - other)[TURNS >> 1] ?? Infinity;
console.log(`ratio: ${median.toFixed(2)}; in the first turn: ${ratios[0]?.toFixed(2) ?? ""}`);
process.exitCode = Number(median > TARGET);
