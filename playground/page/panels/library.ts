// The library's search, and the way to its source.

import type { Found } from "../checker/protocol";
import type { Context } from "../context";
import { LIBRARY_FOLDER } from "../editor/editor";
import type { Place } from "../files/workspace";
import { debounced, Turns } from "../signal";
import { box, button, codeInput, counted, element, fill, hint, part, prose, row } from "../view/dom";
import { complaints } from "../view/problems";

export class LibraryPanel {
  private readonly input = codeInput({ type: "search", ariaLabel: "Search the library", placeholder: "Search" });
  private readonly results = box("output");
  private readonly turns = new Turns();

  constructor(private readonly context: Context) {
    const search = (): Promise<void> => this.search(this.input.value);
    this.input.oninput = debounced(200, search);
    const modules = context.editor.library.map(({ name, file }) =>
      button(`\`${name}\``, () => this.open({ folder: LIBRARY_FOLDER, name: file })),
    );
    fill(
      part("library"),
      row(search, this.input),
      hint("By a name, by words such as `prime factor`, or by a shape such as `Divides(_, _ + _)`."),
      this.results,
      element("h2", {}, "Modules"),
      box("offers", ...modules),
    );
  }

  async search(pattern: string): Promise<void> {
    const isLatest = this.turns.take();
    if (this.input.value !== pattern) this.input.value = pattern;
    const reply = pattern.trim() ? await this.context.librarian.ask("search", { pattern }) : undefined;
    if (!isLatest()) return;
    if (!reply?.ok) {
      fill(this.results, ...(reply ? complaints(reply) : []));
      return;
    }
    const { count, theorems } = reply.value;
    const shown = theorems.length < count ? `, of which the best ${theorems.length} are shown` : "";
    const total = element("p", { className: "hint", role: "status" }, `${counted(count, "theorem")}${shown}.`);
    fill(this.results, total, ...theorems.map((found) => this.foundView(found)));
  }

  private foundView({ name, statement, documentation, module, line }: Found): HTMLElement {
    const { editor, syntax } = this.context;
    const file = editor.library.find((other) => other.name === module)?.file ?? "";
    const source = button(`\`${name}\``, () => this.open({ folder: LIBRARY_FOLDER, name: file }, line), "link");
    return box(
      "card",
      box("row", source, element("small", {}, `import ${module};`)),
      syntax.block(statement ?? ""),
      documentation && element("p", {}, ...prose(documentation)),
    );
  }

  private open(place: Place, line?: number): void {
    this.context.layout.revealEditor();
    this.context.editor.open(place, line);
  }
}
