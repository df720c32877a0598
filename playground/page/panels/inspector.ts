// Below the editor: the verdict, the goal at the cursor, and the problems.

import { type Mark, type Reply, Status, type Verdict } from "../checker/protocol";
import type { Context } from "../context";
import { describe, goToDefinition } from "../editor/assistance";
import { debounced, Turns } from "../signal";
import { box, button, type Child, counted, element, fill, hint, part, prose } from "../view/dom";
import { complaints, withLimitNote } from "../view/problems";
import { EXERCISES_FOLDER } from "./exercises";

const MOST_LISTED = 50;
const MOST_HYPOTHESES = 300;

export class Inspector {
  private readonly turns = new Turns();

  constructor(private readonly context: Context) {
    const inspectSoon = debounced(80, () => this.inspect());
    context.editor.cursor.watch(inspectSoon);
    context.editor.verdict.watch((verdict) => {
      // Until the next verdict, the places in these are those of another text.
      part("inspector").inert = verdict === undefined;
      this.showVerdict(verdict);
      inspectSoon();
    });
  }

  private showVerdict(reply: Reply<Verdict> | undefined): void {
    const { editor } = this.context;
    const [tone, text] = editor.isSource ? summary(reply) : ["", "A table, for a parameter of a run"];
    Object.assign(part("verdict"), { className: tone, textContent: text });
    part("inspector").hidden = !editor.isSource;
    if (reply?.ok) {
      const { marks } = reply.value;
      const more = marks.length > MOST_LISTED && hint(`F8 goes through all ${marks.length}.`);
      fill(part("problems"), ...marks.slice(0, MOST_LISTED).map((mark) => this.markView(mark)), more);
    } else if (reply) {
      const again = button("Check again", () => editor.invalidate());
      fill(part("problems"), ...complaints(reply), again);
    }
  }

  private markView({ span, line, code, isWarning, message }: Mark): HTMLElement {
    const { editor, librarian } = this.context;
    const goThere = (): void => {
      editor.select({ from: span.from, to: span.from });
      editor.view.focus();
    };
    const explanation = element("div", { className: "explanation", hidden: true });
    const explain = button(
      code,
      async () => {
        const reply = await librarian.ask("explain", { code });
        fill(explanation, ...(reply.ok ? reply.value.split("\n\n").map(paragraph) : complaints(reply)));
        explain.ariaExpanded = String(explanation.hidden);
        explanation.hidden = !explanation.hidden;
      },
      "link",
    );
    Object.assign(explain, { title: "What this means", ariaExpanded: "false" });
    // The goal has its own place above.
    const text = code === "hole" ? (message.split("\n")[0] ?? "") : withLimitNote(message);
    return box(
      `problem ${isWarning ? "warning" : "error"}`,
      element("small", {}, button(`line ${line}`, goThere, "link"), " · ", explain),
      element("p", { className: "message" }, ...prose(text)),
      explanation,
    );
  }

  private async inspect(): Promise<void> {
    const { editor, syntax } = this.context;
    const [isLatest, offset, verdict] = [this.turns.take(), editor.cursor.value, editor.verdict.value];
    if (!verdict) return;
    const [goal, hover] = await Promise.all([editor.ask("goal", { offset }), editor.ask("hover", { offset })]);
    if (!isLatest() || editor.verdict.value !== verdict) return;

    // The hover's last section is the goal. The rest is here too, since a keyboard or a finger cannot hover.
    const found = goal.ok ? goal.value : null;
    const meaning = hover.ok ? hover.value.sections.slice(0, found ? -1 : undefined) : [];
    const toDefinition = button("Go to its definition", () => goToDefinition(editor), "link");
    const offers = box("offers");
    fill(
      part("goal"),
      found && found.context.length > MOST_HYPOTHESES && hint(`Only the last ${MOST_HYPOTHESES} hypotheses are shown.`),
      found &&
        box(
          "sequent",
          ...[...found.context.slice(-MOST_HYPOTHESES), `⊢ ${found.target}`].map((line) => syntax.block(line)),
        ),
      offers,
      meaning.length > 0 && box("meaning", ...describe(syntax, meaning), toDefinition),
      !found &&
        meaning.length === 0 &&
        verdict.ok &&
        hint("Put the cursor in a proof to see its goal. A `?` is a hole."),
    );
    if (!found?.isHole) return;
    const fillings = await editor.ask("fillings", { offset });
    if (!fillings.ok || editor.verdict.value !== verdict) return;
    // An exercise gets the skeletons, but not the answer.
    const isExercise = editor.place.value.folder === EXERCISES_FOLDER;
    for (const filling of fillings.value.filter(({ closes }) => !(closes && isExercise))) {
      const apply = (): void => {
        if (editor.verdict.value !== verdict) return;
        editor.apply(filling);
        editor.view.focus();
      };
      offers.append(button(filling.title, apply));
    }
  }
}

function paragraph(text: string): Child {
  const isCode = text.startsWith("    ");
  return isCode ? element("pre", {}, text.replace(/^ {4}/gm, "")) : element("p", {}, ...prose(text));
}

function summary(reply: Reply<Verdict> | undefined): [tone: string, text: string] {
  if (!reply) return ["", "Checking…"];
  if (!reply.ok) return ["bad", reply.status === Status.interrupted ? "The check was stopped" : "Not checked"];
  const { isAccepted, marks, theorems } = reply.value;
  const kinds = marks.map(({ code, isWarning }) => (code === "hole" ? "hole" : isWarning ? "warning" : "error"));
  const counts = ["error", "hole", "warning"].flatMap((kind) => {
    const count = kinds.filter((other) => other === kind).length;
    return count > 0 ? [counted(count, kind)] : [];
  });
  const proved = `${counted(theorems.filter(({ isProved }) => isProved).length, "theorem")} proved`;
  const tone = kinds.includes("error") ? "bad" : isAccepted && counts.length === 0 ? "good" : "open";
  return [tone, [...counts, proved].join("; ")];
}
