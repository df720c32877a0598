// Running a theorem: its witnesses, and the report that steps through its rounds.

import { quote, spellArguments, valuesOf } from "../checker/call";
import { type Call, type Outcome, type Reply, Status } from "../checker/protocol";
import type { Context } from "../context";
import { box, button, type Child, codeInput, element, fill, part, row, shortened } from "../view/dom";
import { complaints, working } from "../view/problems";
import { copyButton, download } from "../view/transfer";
import type { CallForm } from "./form";
import { Output, type Task } from "./output";

const LONGEST_SHOWN = 50_000;
const NO_CALL: Call = { theorem: "", arguments: [], flags: [] };

export class RunPanel {
  private readonly output: Output;
  private readonly term = codeInput({ ariaLabel: "Term", placeholder: "a term, such as 2^64 % 7" });

  constructor(
    private readonly context: Context,
    form: CallForm,
  ) {
    this.output = new Output(context, form, context.runner);
    const evaluation = row(() => this.evaluate(this.term.value), this.term, element("button", {}, "Evaluate"));
    const actions = box(
      "row",
      Object.assign(
        button("Run", () => this.run(), "primary"),
        { title: "Ctrl+Enter" },
      ),
      Object.assign(
        button("Normalise", () => this.normalize()),
        { title: "Finds the witness by simplifying the proof" },
      ),
      button("Add a table…", () => part("picker").click()),
    );
    fill(part("run"), actions, this.output.view, evaluation);
  }

  async run(): Promise<void> {
    const task = await this.output.begin("Running…");
    if (!task) return;
    const reply = await this.context.runner.ask("run", { call: task.call }, task.scope);
    if (!task.isLatest()) return;
    const report = box("report");
    this.showOutcome(reply, report);
    // A run that met a limit of the form or a false hypothesis has rounds too, which is why it counts its backtracks.
    const hasRounds = reply.ok || ("backtracks" in reply && reply.errors[0]?.code !== "memory-limit");
    if (hasRounds) await this.report(task, report);
  }

  async normalize(): Promise<void> {
    const task = await this.output.begin("Normalising…");
    if (!task) return;
    const reply = await this.context.runner.ask("normalize", { call: task.call }, task.scope);
    if (task.isLatest()) this.showOutcome(reply);
  }

  /** The term has the form's parameters, unless `call` gives others. */
  async evaluate(term: string, call?: Call): Promise<void> {
    this.term.value = term;
    const task = await this.output.begin("Evaluating…", NO_CALL);
    if (!task) return;
    const reply = await this.context.runner.ask("evaluate", { term, call: call ?? task.call }, task.scope);
    if (task.isLatest()) this.output.show(reply.ok && answer(reply.value, "value"), ...complaints(reply));
  }

  private showOutcome(reply: Reply<Outcome>, report?: HTMLElement): void {
    const result = reply.ok && answer(reply.value.text.trimEnd(), reply.value.json.status ?? "normal form");
    this.output.show(result, ...complaints(reply), report);
    this.output.view.scrollIntoView({ block: "nearest" });
  }

  private async report({ call, scope, isLatest }: Task, place: HTMLElement): Promise<void> {
    fill(place, working("Drawing the rounds…"));
    const destination = valuesOf(call, "plot").length > 0 ? " --report run.html" : "";
    const command = `hae run ${quote(scope.file ?? "")} ${quote(call.theorem)} ${spellArguments(call)}${destination}`;
    const reply = await this.context.runner.ask("report", { call, command }, scope);
    if (!isLatest()) return;
    const page = reply.ok ? reply.value : null;
    if (page !== null) {
      const save = button("Download the report", () => download(`${call.theorem}.html`, page));
      fill(place, frame(page), box("row", save));
    } else {
      const lead = element("p", { className: "hint" }, "The rounds were not drawn.");
      fill(place, lead, ...(reply.status === Status.interrupted ? [] : complaints(reply)));
    }
  }
}

function answer(text: string, status: string): Child {
  const save = text.length > LONGEST_SHOWN && button("Download all of it", () => download("answer.txt", text));
  const heading = box("row", element("span", { className: `status ${status}` }, status), save, copyButton(text));
  return box("answer", heading, element("pre", { tabIndex: 0 }, shortened(text, LONGEST_SHOWN)));
}

/** The report needs no script, so the frame may run none. It grows with the round that is shown. */
function frame(page: string): HTMLElement {
  const view = element("iframe", { title: "The rounds of the run" });
  view.sandbox.add("allow-same-origin");
  // The page around it has the heading already, and keeps the focus.
  const style = "<style>header { display: none; } body { padding: 4px 2px; } main { border: none; }</style>";
  view.srcdoc = page.replace(" checked autofocus>", " checked>").replace("</head>", `${style}</head>`);
  view.onload = () => {
    const root = view.contentDocument?.documentElement;
    if (root) new ResizeObserver(() => (view.style.height = `${root.offsetHeight + 1}px`)).observe(root);
  };
  return view;
}
