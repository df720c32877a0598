import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { deflateSync, gzipSync } from "node:zlib";
import { SITE } from "../scripts/places";
import { type Reader, repositoryText } from "./browser";
import { laboratory, visit } from "./suite";

const MINE = "// Mine: ∀ 𝔸\ntheorem next : forall n. exists m. n < m := fun n => (n + 1, by arith);\n";

function fixture(name: string): string {
  return repositoryText(`playground/test/fixtures/${name}`).trim();
}

function store(reader: Reader, path: string, text: string): Promise<void> {
  return reader.page.evaluate((item) => localStorage.setItem(item.key, item.text), {
    key: `hae-playground/${path}`,
    text,
  });
}

function stored(reader: Reader, path: string): Promise<string | null> {
  return reader.page.evaluate((key) => localStorage.getItem(key), `hae-playground/${path}`);
}

function fragmentOf(text: string): string {
  return `#files=${deflateSync(text).toString("base64url")}`;
}

test("the whole site is at most 3 MB, compressed", (context) => {
  const files = readdirSync(SITE, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const size = files.reduce((sum, file) => sum + gzipSync(readFileSync(join(file.parentPath, file.name))).length, 0);
  context.diagnostic(`${size} bytes`);
  assert(size <= 3_000_000, `${size} bytes`);
});

test("the site has the licences of the page's packages and of the module's crates", () => {
  const headings = readFileSync(join(SITE, "licences.txt"), "utf8").match(/(?<=^== ).*/gm) ?? [];
  const names = headings.flatMap((heading) => heading.split(", "));
  for (const name of ["hae", "@codemirror/view", "vscode-textmate", "dashu-int", "pretty"]) {
    assert(names.includes(name), name);
  }
});

visit("the text and the form survive a reload, and a renaming", async (reader) => {
  await reader.menu("New");
  await reader.write(MINE);
  await reader.field("n").fill("41");
  await reader.menu("Rename…");
  await reader.page.getByRole("textbox", { name: "Name" }).fill("next.hae");
  await reader.page.keyboard.press("Enter");
  await reader.page.locator("#files option", { hasText: "next.hae (mine)" }).waitFor({ state: "attached" });
  await reader.source.press("Control+End");
  await reader.page.keyboard.type("// 1");
  await reader.page.reload();
  await reader.button("Run").click();
  await reader.sees(".answer", "m = 42");
  assert.deepEqual(await reader.download(() => reader.menu("Download")), { name: "next.hae", text: `${MINE}// 1` });
  await reader.menu("Delete…");
  await reader.button("Delete").click();
  await reader.sees(".cm-content", "The minimum principle");
  assert.deepEqual(await reader.page.locator("#files option").allTextContents(), ["minimum.hae (examples)"]);
});

visit("version 1 of a stored file and of a link is read", async (reader) => {
  for (const [path, entry] of Object.entries(JSON.parse(fixture("storage-1.json")) as object)) {
    await store(reader, path, JSON.stringify(entry));
  }
  await reader.load();
  await reader.page.locator("#files").selectOption("mine/total.hae");
  await reader.button("Run").click();
  await reader.sees(".answer", "y = 16");
  await reader.load(reader.address + fixture("link-1.txt"));
  assert.equal(await reader.page.locator("#files").inputValue(), "link/total.hae");
  await reader.button("Run").click();
  await reader.sees(".answer", "y = 16");
});

visit("a stored file that is damaged or newer is left as it is", async (reader) => {
  const newer = '{"version":2,"pages":["mine"]}';
  await store(reader, "examples/minimum.hae", newer);
  await store(reader, "mine/untitled.hae", '{"version":1,"conte');
  await reader.load();
  await reader.sees("#notices", "a newer playground wrote it");
  await reader.sees("#notices", "it is damaged");
  await reader.write("// changed");
  await reader.menu("New");
  assert.equal(await stored(reader, "examples/minimum.hae"), newer);
  assert.equal(await stored(reader, "mine/untitled.hae"), '{"version":1,"conte');
});

visit("a full storage is told, and the text can still be had", async (reader) => {
  await reader.page.evaluate(() => {
    for (let size = 1 << 23; size >= 1; size >>= 1) {
      try {
        localStorage.setItem(`filler ${size}`, "x".repeat(size));
      } catch {
        continue;
      }
    }
  });
  const long = MINE + "// more\n".repeat(500);
  await reader.write(long);
  await reader.sees("#notices", "Not saved");
  assert.equal((await reader.download(() => reader.button("Download").click())).text, long);
  await reader.write(MINE);
  await reader.page.getByText("Not saved").waitFor({ state: "detached" });
});

visit("two tabs follow each other, and a change that one missed is kept", async (reader) => {
  const other = await reader.inAnotherTab();
  await other.write(MINE);
  await reader.sees(".cm-content", "// Mine");
  await other.page.close();
  // A tab is not told of its own writes, just as a sleeping one is not told of another's.
  await store(reader, "examples/minimum.hae", '{"version":1,"contents":{"text":"// missed"},"calls":[]}');
  await reader.write("// later");
  await reader.sees("#notices", "examples/minimum-2.hae");
  assert.match((await stored(reader, "examples/minimum-2.hae")) ?? "", /missed/);
});

visit("a newer format that another tab stores for the open file is kept", async (reader) => {
  const other = await reader.inAnotherTab();
  await store(other, "examples/minimum.hae", '{"version":2,"contents":"from the future"}');
  await other.page.close();
  await reader.write("// later");
  await reader.sees("#notices", "examples/minimum-2.hae");
  assert.match((await stored(reader, "examples/minimum-2.hae")) ?? "", /from the future/);
});

visit("a link carries imports, tables and the form, and overwrites nothing", async (sender) => {
  await sender.drop("twice.hae", "def twice(n) := 2 * n;");
  await sender.sees(".cm-content", "def twice");
  await sender.drop("private.hae", "// not for others");
  await sender.sees(".cm-content", "not for others");
  await sender.drop(
    "a.hae",
    'import "twice.hae"; param f(Nat): Nat;\r\ntheorem t : exists y. y = twice(f(1)) := (twice(f(1)), refl);',
  );
  await sender.sees("#verdict", "1 theorem proved");
  await sender.drop("f.csv", Buffer.from("nom,prix é\nAl,5\nBo,21\n", "latin1"));
  await sender.sees("#notices", "f is now @f.csv:prix é");
  const link = await sender.link();

  await laboratory.visit(async (reader) => {
    await reader.write(MINE);
    await reader.load(link);
    await reader.button("Run").click();
    await reader.sees(".answer", "y = 42");
    const files = await reader.page.locator("#files option").allTextContents();
    assert.deepEqual(files, ["minimum.hae (examples)", "a.hae (link)", "f.csv (link)", "twice.hae (link)"]);
    await reader.write("// my notes");
    await reader.page.reload();
    await reader.sees(".cm-content", "// my notes");
    // Now only the fragment changes.
    await reader.page.goto(link);
    await reader.sees("#notices", "link-2");
    for (const [path, text] of Object.entries({ "link/a.hae": "// my notes", "examples/minimum.hae": MINE })) {
      await reader.page.locator("#files").selectOption(path);
      assert.equal(await reader.text(), text);
    }
  });
});

visit("a link that is cut, huge, newer or ill-formed is refused", async (reader) => {
  await reader.write(MINE);
  const refused = {
    "cut short": fixture("link-1.txt").slice(0, -4),
    "more than 2 MB": fragmentOf(" ".repeat(20_000_000)),
    "a newer playground": fragmentOf('{"version":2}'),
    "it is damaged.": fragmentOf('{"version":1,"files":[{"name":"../a.hae","contents":{"text":""},"calls":[]}]}'),
  };
  for (const [cause, fragment] of Object.entries(refused)) {
    await reader.page.goto(reader.address + fragment);
    await reader.sees("#notices", cause);
  }
  assert.equal(await reader.text(), MINE);
});

visit("markup in a link or a table stays text", async (reader) => {
  const markup = "<img src=x onerror=alert(1)>";
  const text = `param f(Nat): Nat;\n/// ${markup}\n/// run: '${markup}'\ntheorem t : exists x. f(x) <= f(x + 1) :=
    cases em(forall y. f(0) <= f(y)) { left(least) => (0, least(1)), right(y, less) => /* </pre>${markup} */ ? };
    theorem u : exists y. y = f(0) := (f(0), refl);`;
  const calls = [{ theorem: "u", arguments: [], flags: [["plot", "f"]] }];
  const files = [{ name: `${markup}.hae`, contents: { text }, calls }];
  await reader.load(reader.address + fragmentOf(JSON.stringify({ version: 1, files })));
  await reader.page.locator(".tok-definition", { hasText: /^t$/ }).hover();
  await reader.sees(".hover", markup);
  await reader.drop(`${markup}.csv`, `a,${markup}\n1,7\n2,8\n`);
  await reader.sees("#notices", `${markup}.csv`);
  await reader.field("f").fill(`@${markup}.csv:${markup}`);
  await reader.button("Run").click();
  await reader.sees(".answer", "y = 7");
  await reader.page.frameLocator("iframe").locator("footer", { hasText: markup }).waitFor();
  for (const frame of reader.page.frames()) assert.equal(await frame.locator("[onerror]").count(), 0);
  await reader.field("f").fill(`@${markup}.csv:none`);
  await reader.button("Run").click();
  await reader.sees("#run .problem .message", markup);
  assert.equal(await reader.page.locator("[onerror]").count(), 0);
});
