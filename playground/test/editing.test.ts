import assert from "node:assert/strict";
import { visit } from "./suite";

const BIGGER = "theorem bigger : forall n. exists m. n < m := fun n => ";

visit("a wrong proof is marked, explained, and fixed", async (reader) => {
  const { page } = reader;
  await reader.write(`/* 𝔸 */ ${BIGGER}(n, by arith);`);
  await reader.sees("#verdict", "1 error; 0 theorems proved");
  await reader.sees(".cm-lintRange-error", "arith");
  await reader.sees("#problems", "n < n is false at n = 0");
  await reader.sees(".cm-content .tok-keyword", "forall");
  await reader.button("tactic-failed").click();
  await reader.sees(".explanation", /\w+/);

  await reader.button("line 1").click();
  await reader.sees("#goal", /n: Nat\s*⊢ n < n/);
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.type(" + 1");
  await reader.sees("#verdict", /^1 theorem proved$/);
  assert.equal(await page.locator(".cm-lintRange").count(), 0);
});

visit("a hole offers its fillings, and a warning is shown", async (reader) => {
  await reader.write(`${BIGGER}(n + 1, ?);`);
  await reader.sees("#verdict", "1 hole");
  await reader.button("line 1").click();
  await reader.page.getByRole("button", { name: /^Prove it with/ }).click();
  await reader.sees("#verdict", /^1 theorem proved$/);
  await reader.write("import std.list; def is_single(l: List) := match l { cons(x, nil) => 1, _ => 0 };");
  await reader.sees("#verdict", "1 warning");
});

visit("completion, symbols, hover and formatting", async (reader) => {
  const { page } = reader;
  await reader.write("/// Twice as much.\ndef   doubled(n):=n+n;\ntheorem t : ");
  await page.keyboard.type("\\forall n. doub");
  await reader.sees(".cm-tooltip-autocomplete", "doubled");
  await page.getByRole("option", { name: /^doubled/ }).click();
  await page.keyboard.type("(n) \\ge");
  await reader.sees(".cm-tooltip-autocomplete", /^\\ge≥$/);
  await page.getByRole("option", { name: /≥/ }).click();
  await page.keyboard.type(" n := by arith;");
  await reader.sees("#verdict", /^1 theorem proved$/);
  await page.locator(".cm-content .tok-definition", { hasText: "doubled" }).hover();
  await reader.sees(".hover", "Twice as much.");
  await reader.button("Format").click();
  await reader.sees(".cm-content", "def doubled(n) := n + n;");
  assert.match(await reader.text(), /theorem t : ∀ ?n\. doubled\(n\) ≥ n := by arith;/);
});

visit("the library is searched, and its source opens read-only", async (reader) => {
  const { page } = reader;
  await reader.write("import std.prime;\ntheorem t : exists p. 9 < p /\\ Prime(p) := exists_prime_gt(9);");
  await reader.sees("#verdict", /^1 theorem proved$/);
  for (let step = 0; step < 6; step++) await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("F12");
  await reader.sees(".cm-line", "theorem exists_prime_gt");
  await reader.tab("Library");
  await page.getByRole("searchbox").fill("Divides(_, _ + _)");
  await reader.button("dvd_add").click();
  await reader.sees(".cm-line", "theorem dvd_add");
  const before = await reader.text();
  await page.keyboard.type("x");
  assert.equal(await reader.text(), before);
});

visit("100,000 nested brackets give a message, and the page goes on", async (reader) => {
  await reader.write(`def deep := ${"(".repeat(100_000)}1${")".repeat(100_000)};`);
  await reader.sees("#problems", /line 1 · nesting-limit.*deeper than the limit/);
  await reader.write(`/*${"/*\n".repeat(5_000)}`);
  await reader.sees("#problems", "comment");
  await reader.write(`${BIGGER}(n + 1, by arith);`);
  await reader.sees("#verdict", /^1 theorem proved$/);
});

visit("so does a term that outgrows the browser's stack", async (reader) => {
  await reader.write(`def tower(n, x) := match n { 0 => x, S(m) => tower(m, x) * x };
    theorem t(x) : tower(100000, x) = x * tower(100000, x) := by ring;`);
  await reader.sees("#problems", "the browser's stack");
  await reader.write(`${BIGGER}(n + 1, by arith);`);
  await reader.sees("#verdict", /^1 theorem proved$/);
});

visit("the keyboard alone reaches the tabs, the form and a run", async (reader) => {
  const { keyboard } = reader.page;
  await reader.sees("#call", "step");
  await reader.source.focus();
  const tabTo = async (selector: string): Promise<void> => {
    for (let count = 0; (await reader.page.locator(`${selector}:focus`).count()) === 0; count++) {
      assert(count < 20, `Tab does not reach ${selector}`);
      await keyboard.press("Tab");
    }
  };
  await tabTo("#tabs-run");
  await keyboard.press("ArrowRight");
  await reader.sees("#play", "New game");
  await keyboard.press("ArrowLeft");
  await tabTo("#call input");
  await keyboard.type("30");
  await keyboard.press("Enter");
  await reader.sees(".answer", "x = 120");
  const report = reader.page.frameLocator("iframe");
  await report.getByText("Round 1:").waitFor();
  await tabTo(".answer pre");
  await keyboard.press("Tab");
  await keyboard.press("ArrowRight");
  await report.getByText("Round 2:").waitFor();
});

visit(
  "on a phone, in the dark, every panel fits and a run works",
  async (reader) => {
    const { page } = reader;
    await reader.sees(".cm-content", "theorem minimum");
    assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(20, 23, 28)");
    await reader.tab("Run");
    await reader.button("Run").tap();
    await reader.sees(".answer", "x = 105");
    for (const name of ["Editor", "Tutorial", "Examples", "Run", "Play", "Program", "Library"]) {
      await reader.tab(name);
      const excess = (parts: Element[]): number[] => parts.map((part) => part.scrollWidth - part.clientWidth);
      assert.deepEqual(await page.locator("html, #tabs, #side").evaluateAll(excess), [0, 0, 0], name);
    }
  },
  { viewport: { width: 375, height: 700 }, isMobile: true, hasTouch: true, colorScheme: "dark" },
);
