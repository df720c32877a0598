// The parts that need no running editor: the grammar, in the editor's own tokeniser, and the goal page.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

import { page } from "../src/page";

const GRAMMAR = "syntaxes/hae.tmLanguage.json";

const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => ({
    createOnigScanner,
    createOnigString,
  })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(GRAMMAR, "utf8"), GRAMMAR)),
});

/** The first word of the innermost scope at the start of `part`. */
async function kindOf(line: string, part: string): Promise<string | undefined> {
  const tokens = (await registry.loadGrammar("source.hae"))?.tokenizeLine(line, INITIAL).tokens;
  return tokens?.find((token) => token.endIndex > line.indexOf(part))?.scopes.at(-1)?.split(".")[0];
}

void test("every reserved word of the lexer has a colour", async () => {
  const words = [...readFileSync("../../syntax/src/token.rs", "utf8").matchAll(/^ {4}"(\w+)" =>/gm)];
  assert.ok(words.length > 20);
  for (const [, word = ""] of words) assert.notEqual(await kindOf(word, word), "source", word);
});

void test("comments nest, and a primed keyword is a name", async () => {
  const line = "/* a /* b */ c */ theorem next : ∀ in'. true := by arith;";
  const parts = ["c */", "theorem", "next", "∀", "in'", "arith"];
  const kinds = await Promise.all(parts.map((part) => kindOf(line, part)));
  assert.deepEqual(kinds, ["comment", "storage", "entity", "keyword", "source", "support"]);
});

void test("`sort` and `and` are keywords only where they declare something", async () => {
  const cases = [
    ["inductive Even(Nat) {", "inductive", "storage"],
    ["sort Word := List(Bool);", "sort", "storage"],
    ["sort Word := List(Bool);", "Bool", "support"],
    ["def f(l) := sort(l) ++ [x, ..r];", "sort", "source"],
    ["def f(l) := sort(l) ++ [x, ..r];", "..", "keyword"],
    ["  S(m) => odd(m) } and odd(n): Bool :=", "and", "storage"],
    ["forall and or: Bool. and", "and", "source"],
  ] as const;
  for (const [line, part, kind] of cases) assert.equal(await kindOf(line, part), kind, line);
});

void test("a formula stays text", () => {
  const html = page({ context: ["h : a <b"], target: "x <script" });
  assert.ok(html.includes("<b>h</b> : a &lt;b") && html.includes("x &lt;script"));
});
