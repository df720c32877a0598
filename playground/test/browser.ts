// Chromium on the built site, and the steps that the tests share.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from "playwright-core";
import { ROOT, SITE } from "../scripts/places";
import { type Server, serve } from "../scripts/server";

/** Only there to end a test that would wait for ever. */
const PATIENCE_MILLISECONDS = 90_000;

export function repositoryText(path: string): string {
  return readFileSync(join(ROOT, path), "utf8");
}

export class Laboratory {
  private constructor(
    private readonly browser: Browser,
    readonly server: Server,
  ) {}

  static async open(): Promise<Laboratory> {
    const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
    const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
    assert(executablePath, "the tests need `chromium` on the PATH, or its path in CHROMIUM");
    assert(existsSync(join(SITE, "index.html")), "the tests need `npm run build` first");
    return new Laboratory(await chromium.launch({ executablePath, args: ["--disable-quic"] }), await serve());
  }

  async close(): Promise<void> {
    await this.browser.close();
    await this.server.close();
  }

  /** A reader with empty storage. The visit fails if the page throws, breaks its policy, or asks another host. */
  async visit(steps: (reader: Reader) => Promise<void>, options: BrowserContextOptions = {}): Promise<void> {
    const context = await this.browser.newContext({ viewport: { width: 1360, height: 860 }, ...options });
    const faults: string[] = [];
    context.setDefaultTimeout(PATIENCE_MILLISECONDS);
    context.on("weberror", (error) => faults.push(String(error.error().stack)));
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("request", (request) => {
      if (
        !request
          .url()
          .replace(/^blob:/, "")
          .startsWith(this.server.address)
      )
        faults.push(request.url());
    });
    try {
      const reader = new Reader(await context.newPage(), this.server.address);
      await reader.load();
      await steps(reader);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  }
}

export class Reader {
  constructor(
    readonly page: Page,
    readonly address: string,
  ) {}

  /** Loads the page afresh, even if only the fragment differs. */
  async load(address = this.address): Promise<void> {
    await this.page.goto("about:blank");
    await this.page.goto(address);
    await this.page.locator("body:not([inert])").waitFor();
  }

  async inAnotherTab(): Promise<Reader> {
    const reader = new Reader(await this.page.context().newPage(), this.address);
    await reader.load();
    return reader;
  }

  get source(): Locator {
    return this.page.getByRole("textbox", { name: "Source" });
  }

  button(name: string): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** The field of the form whose label starts with `name`. */
  field(name: string): Locator {
    return this.page.locator("#call label", { hasText: new RegExp(`^${name} `) }).locator("input, select, textarea");
  }

  async tab(name: string): Promise<void> {
    await this.page.getByRole("tab", { name, exact: true }).click();
  }

  async menu(item: string): Promise<void> {
    await this.page.locator(".menu summary").click();
    await this.button(item).click();
  }

  /** Waits until some part that fits `selector` shows `text`. */
  async sees(selector: string, text: string | RegExp): Promise<void> {
    const parts = this.page.locator(selector);
    try {
      await parts.filter({ hasText: text, visible: true }).first().waitFor();
    } catch (cause) {
      const shown = (await parts.allInnerTexts()).join("\n").slice(0, 2_000);
      throw new Error(`${selector} does not show ${String(text)}, but:\n${shown}`, { cause });
    }
  }

  /** Pastes over the whole text. */
  async write(text: string): Promise<void> {
    await this.source.press("Control+a");
    await this.source.evaluate((source, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      source.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    }, text);
  }

  async drop(name: string, contents: string | Buffer): Promise<void> {
    const dataTransfer = await this.page.evaluateHandle(
      ({ name, bytes }) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
      },
      { name, bytes: [...Buffer.from(contents)] },
    );
    await this.source.dispatchEvent("drop", { dataTransfer });
  }

  async download(action: () => Promise<void>): Promise<{ name: string; text: string }> {
    const [download] = await Promise.all([this.page.waitForEvent("download"), action()]);
    return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
  }

  /** The whole text, of which the editor shows only a part. */
  async text(): Promise<string> {
    return (await this.download(() => this.source.press("Control+s"))).text;
  }

  async link(): Promise<string> {
    await this.button("Share").click();
    const link = await this.page.getByRole("textbox", { name: "Link" }).inputValue();
    await this.button("Close").click();
    return link;
  }
}
