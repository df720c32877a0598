// The place where a panel shows what a service gave, and says when that is out of date.

import { readsTable } from "../checker/call";
import type { Call, Scope } from "../checker/protocol";
import type { Service } from "../checker/service";
import type { Context } from "../context";
import { isSource } from "../files/format";
import { debounced, Turns } from "../signal";
import { box, type Child, element, fill } from "../view/dom";
import { working } from "../view/problems";
import type { CallForm } from "./form";

export interface Task {
  call: Call;
  scope: Scope;
  /** Whether the place still waits for this task. */
  isLatest: () => boolean;
}

export class Output {
  private readonly body = element("div", { className: "output", ariaLive: "polite" });
  private readonly warning = element(
    "p",
    { className: "stale", hidden: true },
    "The file or the form has changed since.",
  );
  readonly view = box("", this.warning, this.body);
  private readonly turns = new Turns();
  /** What the contents were computed from. */
  private basis?: string;

  constructor(
    private readonly context: Context,
    private readonly form: CallForm,
    private readonly service: Service,
  ) {
    context.editor.place.watch(() => this.clear());
    context.editor.verdict.watch(() => this.compare());
    form.call.watch(() => this.compare());
    // A table may change with no new verdict.
    context.workspace.changed.watch(debounced(300, () => this.compare()));
  }

  /** Stops the service's other work. There is no task if the form has no call, unless `fallback` stands in. */
  async begin(doing: string, fallback?: Call): Promise<Task | undefined> {
    this.clear();
    const isLatest = this.turns.take();
    this.show(working(doing));
    const call = (await this.form.ready()) ?? fallback;
    if (!isLatest()) return undefined;
    if (!call) {
      this.show(element("p", { className: "stopped" }, "This needs a theorem that is proved."));
      return undefined;
    }
    this.service.stop();
    this.basis = this.presentBasis();
    return { call, scope: this.scope(call), isLatest };
  }

  show(...children: Child[]): void {
    fill(this.body, ...children);
  }

  get isCurrent(): boolean {
    return this.basis === this.presentBasis();
  }

  private clear(): void {
    this.turns.take();
    this.basis = undefined;
    this.show();
    this.compare();
  }

  private scope(call?: Call): Scope {
    return this.context.editor.scope((name) => isSource(name) || (call !== undefined && readsTable(call, name)));
  }

  private presentBasis(): string {
    const call = this.form.call.value;
    return JSON.stringify([call, this.scope(call)]);
  }

  private compare(): void {
    this.warning.hidden = this.basis === undefined || this.isCurrent;
  }
}
