// The extracted program in each language, and the Coq certificate.

import type { Call, Target } from "../checker/protocol";
import type { Context } from "../context";
import { debounced } from "../signal";
import { box, button, element, fill, hint, part, shortened } from "../view/dom";
import { complaints } from "../view/problems";
import { Tabs } from "../view/tabs";
import { copyButton, download } from "../view/transfer";
import type { CallForm } from "./form";
import { Output } from "./output";

const LABELS = { t: "System T′", haskell: "Haskell", ocaml: "OCaml", scheme: "Scheme", rust: "Rust", coq: "Coq" };
const ENDINGS = { t: "txt", haskell: "hs", ocaml: "ml", scheme: "ss", rust: "rs", coq: "v" };
const LONGEST_SHOWN = 200_000;

/** The flags that change a program, and not only one run of it. */
const OF_EXTRACTION = ["given", "search", "monad"];

export class ProgramPanel {
  private readonly output: Output;
  private readonly tabs: Tabs<Target>;

  constructor(
    private readonly context: Context,
    private readonly form: CallForm,
  ) {
    const list = element("div", { id: "targets", className: "tabs", ariaLabel: "Language" });
    this.output = new Output(context, form, context.extractor);
    this.tabs = new Tabs<Target>(list, LABELS, "t");
    fill(part("program"), list, this.output.view);
    this.tabs.chosen.watch(() => void this.extract());
    const follow = debounced(100, () => this.follow());
    for (const signal of [context.layout.panel, context.editor.verdict, form.call]) signal.watch(follow);
  }

  open(target: string): void {
    this.tabs.chosen.set(Object.hasOwn(LABELS, target) ? (target as Target) : "t");
  }

  private async follow(): Promise<void> {
    const isShown = this.context.layout.panel.value === "program";
    if (isShown && (await this.form.ready()) && !this.output.isCurrent) await this.extract();
  }

  private async extract(): Promise<void> {
    const { extractor, syntax } = this.context;
    const [target, task] = [this.tabs.chosen.value, await this.output.begin("Extracting…")];
    if (!task) return;
    const { theorem, flags } = task.call;
    const call: Call = { theorem, arguments: [], flags: flags.filter(([flag]) => OF_EXTRACTION.includes(flag)) };
    const reply = await extractor.ask("extract", { call, target }, task.scope);
    if (!task.isLatest()) return;
    if (!reply.ok) {
      this.output.show(...complaints(reply));
      return;
    }
    const [text, name] = [reply.value, fileName(reply.value, theorem, target)];
    const listing = target === "t" ? syntax.block(text) : element("pre", {}, shortened(text, LONGEST_SHOWN));
    const save = button(`Download \`${name}\``, () => download(name, text));
    this.output.show(
      target === "coq" && hint("A certificate: `coqc` confirms that the extracted program realizes the theorem."),
      box("row", copyButton(text), save),
      ...complaints(reply),
      Object.assign(listing, { className: "listing", tabIndex: 0, ariaLive: "off" }),
    );
  }
}

/** Haskell wants a file named as its module, and OCaml and Coq name the module after the file. */
function fileName(text: string, theorem: string, target: Target): string {
  const module = target === "haskell" ? /^module ([\w']+)/m.exec(text)?.[1] : undefined;
  return `${module ?? theorem.replace(/\W/g, "_").replace(/^(?=_)/, "program")}.${ENDINGS[target]}`;
}
