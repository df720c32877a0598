// Completion, hover, formatting, and the way to a definition.

import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";
import { Status } from "../checker/protocol";
import type { Service } from "../checker/service";
import { box, element, prose } from "../view/dom";
import { notify, withdraw } from "../view/notices";
import { type Editor, LIBRARY_FOLDER } from "./editor";
import type { Syntax } from "./language";

export function assistance(editor: Editor, syntax: Syntax, symbols: Map<string, string>): Extension {
  const command = (action: (editor: Editor) => Promise<void>) => (): boolean => {
    void action(editor);
    return true;
  };
  return [
    autocompletion({ override: [(context) => complete(editor, context)], icons: false }),
    hoverTooltip((_, offset) => hover(editor, syntax, offset), { hideOnChange: true }),
    symbolsBySpace(symbols),
    keymap.of([
      { key: "Tab", run: acceptCompletion },
      { key: "Shift-Alt-f", run: command(format) },
      { key: "F12", run: command(goToDefinition) },
    ]),
  ];
}

async function complete(editor: Editor, context: CompletionContext): Promise<CompletionResult | null> {
  const isInWord = context.matchBefore(/(?:[\p{L}\\][\p{L}\p{N}_']*|std\.|::|\bby )$/u);
  if (!context.explicit && (!isInWord || context.matchBefore(/\/\/.*/))) return null;
  const reply = await editor.ask("complete", { offset: context.pos });
  if (!reply.ok) return null;
  const { span, options } = reply.value;
  // Enter after a word that is whole should start a line.
  if (!context.explicit && options[0]?.text === context.state.sliceDoc(span.from, span.to)) return null;
  return {
    from: span.from,
    filter: false,
    options: options.map(({ label, text, detail, documentation }) => ({
      label,
      apply: text,
      detail: detail ?? undefined,
      info: documentation ? () => element("p", {}, ...prose(documentation)) : undefined,
    })),
  };
}

/** A space after `\forall` makes it `∀`, for those who type faster than the list opens. */
function symbolsBySpace(symbols: Map<string, string>): Extension {
  return EditorView.inputHandler.of((view, from, to, typed) => {
    const [word = ""] = /(?<!\/)\\[A-Za-z]+$/.exec(view.state.sliceDoc(Math.max(0, from - 30), from)) ?? [];
    const symbol = symbols.get(word);
    if (typed !== " " || symbol === undefined || view.state.readOnly) return false;
    const [start, insert] = [from - word.length, `${symbol} `];
    view.dispatch({ changes: { from: start, to, insert }, selection: { anchor: start + insert.length } });
    return true;
  });
}

/** What completion offers after a backslash. */
export async function loadSymbols(service: Service): Promise<Map<string, string>> {
  const reply = await service.ask("complete", { offset: 1 }, { file: "a.hae", files: { "a.hae": { text: "\\" } } });
  return new Map(reply.ok ? reply.value.options.map(({ label, text }) => [label, text]) : []);
}

async function hover(editor: Editor, syntax: Syntax, offset: number): Promise<Tooltip | null> {
  const reply = await editor.ask("hover", { offset });
  // Away from a name there is only the goal, which has its own place.
  if (!reply.ok || reply.value.span.from === reply.value.span.to || reply.value.sections.length === 0) return null;
  const { span, sections } = reply.value;
  return { pos: span.from, end: span.to, create: () => ({ dom: box("hover", ...describe(syntax, sections)) }) };
}

export function describe(syntax: Syntax, sections: { code: string; prose: string[] }[]): HTMLElement[] {
  const paragraph = (text: string): HTMLElement => element("p", {}, ...prose(text));
  return sections.flatMap((section) => [syntax.block(section.code), ...section.prose.map(paragraph)]);
}

export async function format(editor: Editor): Promise<void> {
  if (editor.view.state.readOnly || !editor.isSource) return;
  const before = editor.view.state.doc;
  const reply = await editor.ask("format", {});
  withdraw("format");
  if (editor.view.state.doc !== before || reply.status === Status.interrupted) return;
  if (!reply.ok) notify("format", "bad", `Nothing was changed: ${reply.errors[0]?.message ?? ""}.`);
  else if (reply.value) editor.view.dispatch({ changes: { ...reply.value.span, insert: reply.value.text } });
}

export async function goToDefinition(editor: Editor): Promise<void> {
  const reply = await editor.ask("definition", { offset: editor.cursor.value });
  if (!reply.ok || !reply.value) return;
  const { file, line } = reply.value;
  const isInLibrary = editor.library.some((module) => module.file === file);
  editor.open({ folder: isInLibrary ? LIBRARY_FOLDER : editor.place.value.folder, name: file }, line);
  editor.view.focus();
}
