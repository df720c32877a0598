// The tutorial and the rest of the manual, whose snippets open in the editor and whose commands can be tried.

import type { MarkedToken, Tokens } from "marked";
import type { Context } from "../context";
import { isSource } from "../files/format";
import { blocksOf, exerciseNumber, TUTORIAL } from "../tutorial";
import { box, button, type Child, element, fill, part } from "../view/dom";
import { fromMarkdown } from "../view/markdown";
import { isDoable, type Panels, perform } from "./commands";
import { Exercises } from "./exercises";
import { openCopy, openExample } from "./originals";

/** The files that a page has told its reader to save, in order. A name may come again with a new text. */
type Saved = [name: string, text: string][];

export class Manual {
  private readonly exercises: Exercises;
  private readonly article = element("article");
  private readonly pages = element("select", { ariaLabel: "Page", onchange: () => this.show(this.pages.value) });
  private readonly sections = element("select", {
    ariaLabel: "Section",
    onchange: () => this.scrollTo(this.sections.value),
  });

  constructor(
    private readonly context: Context,
    private readonly panels: Panels,
  ) {
    this.exercises = new Exercises(context);
    const option = ([value, text]: [string, string]): Child =>
      element("option", { value }, /^# (.*)/.exec(text)?.[1] ?? value);
    fill(this.pages, ...Object.entries(context.content.pages).map(option));
    fill(part("tutorial"), box("row contents", this.pages, this.sections), this.article);
    context.layout.panel.watch((panel) => {
      if (panel === "tutorial" && !this.article.hasChildNodes()) this.show(TUTORIAL);
    });
  }

  private show(page: string, anchor = ""): void {
    const blocks = blocksOf(this.context.content.pages[page] ?? "");
    const saved = (some: MarkedToken[]): Saved => some.flatMap(savedBy);
    const views = blocks.flatMap((block, index): Child[] => {
      if (block.type === "code") return this.codeView(block, page, saved(blocks.slice(0, index + 1)), saved(blocks));
      const number = page === TUTORIAL ? exerciseNumber(block) : undefined;
      const view = fromMarkdown(block.raw);
      return number === undefined ? [view] : [box("card exercise", view, this.exercises.controls(number))];
    });
    fill(this.article, ...views);
    this.foldSolutions();
    for (const link of this.article.querySelectorAll("a")) this.redirect(link, page);
    for (const table of this.article.querySelectorAll("table")) table.tabIndex = 0;
    const headings = [...this.article.querySelectorAll<HTMLElement>("h1, h2, h3")];
    for (const heading of headings) heading.dataset.anchor = anchorOf(heading.textContent);
    const options = headings.map((heading) =>
      element("option", { value: heading.dataset.anchor }, heading.textContent),
    );
    fill(this.sections, element("option", { value: "" }, "Go to…"), ...options.slice(1));
    this.pages.value = page;
    this.scrollTo(anchor);
  }

  private scrollTo(anchor: string): void {
    const heading = this.article.querySelector(`[data-anchor="${CSS.escape(anchor)}"]`);
    if (heading) heading.scrollIntoView();
    else part("side").scrollTop = 0;
  }

  private foldSolutions(): void {
    const heading = [...this.article.querySelectorAll("h2")].find((it) => it.textContent === "Solutions");
    const folded = element("details", {}, element("summary", {}, "Show them"));
    while (heading?.nextElementSibling && heading.nextElementSibling.tagName !== "H2") {
      folded.append(heading.nextElementSibling);
    }
    heading?.after(folded);
  }

  /** A link leads to a page or an example here. One to any other file of the repository becomes plain text. */
  private redirect(link: HTMLAnchorElement, page: string): void {
    const { content, layout } = this.context;
    const [path = "", anchor] = (link.getAttribute("href") ?? "").split("#");
    const example = path.replace("../examples/", "");
    const lead = (action: () => void): void => {
      link.href = "#";
      link.onclick = (event) => {
        event.preventDefault();
        action();
      };
    };
    if (Object.hasOwn(content.pages, path || page)) {
      lead(() => this.show(path || page, anchor));
    } else if (Object.hasOwn(content.examples, example)) {
      lead(() => {
        layout.revealEditor();
        openExample(this.context, example);
      });
    } else if (path === "../examples") {
      lead(() => layout.panel.set("examples"));
    } else if (path.startsWith("https:")) {
      Object.assign(link, { target: "_blank", rel: "noreferrer" });
    } else {
      link.replaceWith(...link.childNodes);
    }
  }

  private codeView(block: Tokens.Code, page: string, before: Saved, all: Saved): Child[] {
    const stem = page.replace(/\.md$/, "");
    const versions = (name: string): string[] => all.filter(([other]) => other === name).map(([, text]) => text);
    const openSaved = (name: string, files: Saved, command?: string): void =>
      openCopy(this.context, stem, name, new Map(files), { command, versions });

    if (block.lang?.split(" ")[0] === "hae") {
      const file = savedBy(block)[0] ?? ["snippet.hae", `${block.text}\n`];
      const open = (): void => {
        this.context.layout.revealEditor();
        openSaved(file[0], [...before, file]);
      };
      return [box("snippet", this.context.syntax.block(block.text), button(`Open \`${file[0]}\``, open))];
    }
    const entries = block.lang === "console" ? block.text.split(/\n(?=\$ )/) : [block.text];
    return entries.map((entry) => {
      const line = entry.replace(/\\\n/g, " ").replace(/^\$ /, "").split("\n")[0] ?? "";
      const [, verb, path = ""] = line.split(" ");
      const example = path.replace("examples/", "");
      const isSaved = before.some(([name]) => name === path);
      const isKnown = verb === "search" || isSaved || Object.hasOwn(this.context.content.examples, example);
      const attempt = async (): Promise<void> => {
        if (isSaved) openSaved(path, before, line);
        else if (verb !== "search")
          openExample(
            this.context,
            example,
            line,
            before.filter(([name]) => !isSource(name)),
          );
        const words = await this.context.librarian.ask("split", { line });
        if (words.ok) await perform(this.context, this.panels, words.value);
      };
      const offer = isDoable(line) && isKnown && Object.assign(button("Try it", attempt), { title: line });
      return box("snippet", element("pre", { className: "listing", tabIndex: 0 }, entry), offer);
    });
  }
}

function savedBy(block: MarkedToken): Saved {
  const name = block.type === "code" ? / file=(\S+)/.exec(block.lang ?? "")?.[1] : undefined;
  return block.type === "code" && name !== undefined ? [[name, `${block.text}\n`]] : [];
}

/** As GitHub makes them, since the pages link to each other by those. */
function anchorOf(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-");
}
