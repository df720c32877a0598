// The form of a call: a theorem, its arguments, its parameters and the options. Run, Play and Program share it.

import { parseCall, spellArguments } from "../checker/call";
import { type Call, type Signature, Status, type Survey } from "../checker/protocol";
import type { Context } from "../context";
import { isSource } from "../files/format";
import { pathOf } from "../files/workspace";
import { Signal, Turns } from "../signal";
import { box, button, type Child, codeInput, counted, element, fill, hint, part } from "../view/dom";
import { notify } from "../view/notices";
import { complaints } from "../view/problems";
import { labelled, optionFields } from "./options";
import { bindings, callsInComments, parameterValues, withParameters, withPlots } from "./suggestions";

const MOST_REMEMBERED = 20;
/** Of theorems, and of further parameters. */
const MOST_LISTED = 2_000;

export class CallForm {
  /** There is none while no proved theorem is chosen. */
  readonly call = new Signal<Call | undefined>(undefined);
  /** Called on Enter in a field. */
  onSubmit?: () => void;
  private signature?: Signature;
  /** The calls of the open file, the latest first. A module of the library has them only here. */
  private calls: Call[] = [];
  /** What the fields were made from. They are made again only if it changes, since that takes their focus. */
  private shown = "";
  private isFresh = false;
  private readonly waiting: (() => void)[] = [];
  private readonly turns = new Turns();
  private readonly theorems = element("select", { onchange: () => void this.choose() });
  private readonly fields = box("fields");
  private readonly tables = element("datalist", { id: "tables" });

  constructor(private readonly context: Context) {
    const { editor, workspace } = context;
    fill(part("call"), labelled("Theorem", "", this.theorems), this.fields, this.tables);
    editor.place.watch((place) => {
      this.calls = workspace.get(place)?.calls ?? [];
      this.theorems.replaceChildren();
      this.show(editor.isSource ? [] : [hint("Open a `.hae` file to run it.")]);
      void this.suggestTables();
    });
    editor.verdict.watch(() => void this.refresh());
  }

  /** The call, once the form has caught up with the text. */
  async ready(): Promise<Call | undefined> {
    if (!this.isFresh) await new Promise<void>((settle) => this.waiting.push(settle));
    return this.call.value;
  }

  /** Fills the form in. */
  async load(call: Call): Promise<void> {
    this.remember(call);
    this.shown = "";
    await this.refresh(call.theorem, true);
  }

  /** Gives a table of the open folder to the parameters that it evidently means. */
  async bind(name: string): Promise<void> {
    const path = pathOf(this.context.editor.place.value);
    const [call, survey] = [await this.ready(), await this.survey(name)];
    if (path !== pathOf(this.context.editor.place.value)) return;
    const found = this.signature && survey ? bindings(this.signature, name, survey) : [];
    if (call && found.length > 0) await this.load(withParameters(call, found));
    void this.suggestTables();
    if (!survey) return;
    const use = found.map(([parameter, value]) => `\`${parameter}\` is now \`${value}\``).join(", and ");
    const advice = `To use it, give a parameter the value \`@${name}:${survey.columns[0] ?? "COLUMN"}\``;
    notify("files", "plain", `\`${name}\` has ${counted(survey.rows, "row")}, numbered from 0. ${use || advice}.`);
  }

  private async survey(name: string, isQuiet = false): Promise<Survey | undefined> {
    const scope = { ...this.context.editor.scope((other) => other === name), file: name };
    const reply = await this.context.librarian.ask("survey", {}, scope);
    if (!reply.ok && !isQuiet) notify("files", "bad", `\`${name}\`: ${reply.errors[0]?.message ?? ""}`);
    return reply.ok ? reply.value : undefined;
  }

  private async suggestTables(): Promise<void> {
    const { editor, workspace } = this.context;
    const place = editor.place.value;
    const values = Object.keys(workspace.filesIn(place.folder, (name) => !isSource(name))).map(async (name) => {
      const columns = (await this.survey(name, true))?.columns.slice(0, 50) ?? [];
      return [...columns.map((column) => `@${name}:${column}`), `@${name}`];
    });
    const options = (await Promise.all(values)).flat().map((value) => element("option", { value }));
    if (pathOf(place) === pathOf(editor.place.value)) fill(this.tables, ...options);
  }

  private async choose(): Promise<void> {
    await this.refresh(this.theorems.value, true);
    if (this.call.value) this.remember(this.call.value);
  }

  private remember(call: Call): void {
    const { editor, workspace } = this.context;
    const entry = workspace.get(editor.place.value);
    // Another tab may have remembered more.
    const others = (entry?.calls ?? this.calls).filter(({ theorem }) => theorem !== call.theorem);
    this.calls = [call, ...others].slice(0, MOST_REMEMBERED);
    if (entry) workspace.put(editor.place.value, { ...entry, calls: this.calls });
  }

  /** `isChosen` keeps a theorem that the file does not declare, since it may be imported. */
  private async refresh(wanted = this.calls[0]?.theorem, isChosen = false): Promise<void> {
    const { editor, librarian } = this.context;
    const [isLatest, verdict] = [this.turns.take(), editor.verdict.value];
    this.isFresh = false;
    if (!verdict && editor.isSource) return;
    if (verdict?.ok) {
      const commands = await callsInComments(editor.text, librarian);
      const own = verdict.value.theorems.slice(-MOST_LISTED);
      const isOwn = (name?: string): boolean => own.some((theorem) => theorem.name === name);
      const isKept = async (theorem: string): Promise<boolean> =>
        isChosen || isOwn(theorem) || (await editor.ask("signature", { theorem })).ok;
      const usual = commands.find(({ theorem }) => isOwn(theorem))?.theorem ?? own.at(-1)?.name;
      const theorem = wanted !== undefined && (await isKept(wanted)) ? wanted : usual;
      const reply = theorem === undefined ? undefined : await editor.ask("signature", { theorem });
      if (!isLatest()) return;

      const options = own.map(({ name, isProved, usesEm }) =>
        element("option", { value: name }, name + (isProved ? (usesEm ? " (uses em)" : "") : " (not proved)")),
      );
      const imported = theorem !== undefined && !isOwn(theorem) && element("option", { value: theorem }, theorem);
      fill(this.theorems, ...options, imported).value = theorem ?? "";
      if (theorem === undefined || !reply) this.show([hint("This file has no theorem yet.")]);
      else if (reply.ok) this.showFields(theorem, reply.value, commands);
      else this.show(complaints(reply));
    } else if (verdict) {
      this.show([hint(verdict.status === Status.interrupted ? "The check was stopped." : "The file is not checked.")]);
    }
    this.isFresh = true;
    for (const settle of this.waiting.splice(0)) settle();
  }

  private show(children: Child[]): void {
    [this.shown, this.signature] = ["", undefined];
    fill(this.fields, ...children);
    this.call.set(undefined);
  }

  private showFields(theorem: string, signature: Signature, commands: Call[]): void {
    const runs = signature.runs.map((words) => parseCall(theorem, words));
    const presets = [...commands.filter((call) => call.theorem === theorem), ...runs];
    const key = JSON.stringify([theorem, signature, presets]);
    if (key === this.shown) return;
    [this.shown, this.signature] = [key, signature];

    const usual = withPlots(presets[0] ?? parseCall(theorem, signature.sample), signature);
    const { views, read } = this.inputs(this.calls.find((call) => call.theorem === theorem) ?? usual, signature);
    const offer = (call: Call): HTMLElement =>
      button(spellArguments(call) || "no arguments", () => this.load(withPlots(call, signature)), "preset");
    const offers = presets.length > 0 && box("offers", element("small", {}, "From the file:"), ...presets.map(offer));
    fill(this.fields, this.context.syntax.block(signature.statement), ...views, offers);
    this.fields.oninput = () => {
      this.remember(read());
      this.call.set(read());
    };
    this.fields.onkeydown = (event) => {
      const isPlain = !event.ctrlKey && !event.metaKey && !event.isComposing;
      if (event.key === "Enter" && isPlain && event.target instanceof HTMLInputElement) this.onSubmit?.();
    };
    this.call.set(read());
  }

  private inputs(call: Call, signature: Signature): { views: HTMLElement[]; read: () => Call } {
    const argumentFields = signature.arguments.map((binder, index) => ({
      ...binder,
      input: codeInput({ value: call.arguments[index] ?? "" }),
    }));
    const values = parameterValues(call);
    // A value may use a parameter that the theorem does not.
    const words = new Set([...values.values()].join(" ").split(/[^\p{L}\p{N}_']+/u));
    for (const { name } of signature.parameters) words.delete(name);
    const others = [...values.keys()].filter((name) => words.has(name)).slice(0, MOST_LISTED);
    const parameters = [...signature.parameters, ...others.map((name) => ({ name, sort: "", takesTable: true }))];
    const parameterFields = parameters.map(({ name, sort, takesTable }) => {
      const placeholder = takesTable ? "a term, or @file.csv:column" : "";
      const input = codeInput({ value: values.get(name) ?? "", placeholder });
      if (takesTable) input.setAttribute("list", this.tables.id);
      return { name, sort, input };
    });
    const options = optionFields(call);
    const summary = element("summary");
    const read = (): Call => {
      const flags = options.flatMap((option) => option.flags());
      fill(summary, "Options ", element("code", {}, spellArguments({ ...call, arguments: [], flags })));
      const plain = { theorem: call.theorem, arguments: argumentFields.map(({ input }) => input.value), flags };
      return withParameters(
        plain,
        parameterFields.map(({ name, input }) => [name, input.value]),
      );
    };
    const views = [
      ...[...argumentFields, ...parameterFields].map(({ name, sort, input }) => labelled(`\`${name}\``, sort, input)),
      element("details", {}, summary, box("fields options", ...options.map(({ view }) => view))),
    ];
    return { views, read };
  }
}
