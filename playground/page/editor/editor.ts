// The editor: which file is open, its text, and the verdict on it.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintGutter, nextDiagnostic, setDiagnostics } from "@codemirror/lint";
import { highlightSelectionMatches, searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import * as views from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { Edit, Kind, LibraryModule, Mark, Questions, Reply, Scope, Span, Verdict } from "../checker/protocol";
import type { Service } from "../checker/service";
import { entryOf, isSource, textOf } from "../files/format";
import { pathOf, type Place, type Workspace } from "../files/workspace";
import { debounced, Signal, Turns } from "../signal";
import { element, prose } from "../view/dom";
import { withLimitNote } from "../view/problems";
import type { Syntax } from "./language";

/** It is not in the workspace, and holds the library's modules. */
export const LIBRARY_FOLDER = "";

const PAUSE_MILLISECONDS = 150;

/** These can make a text look like another, and CodeMirror shows only some of them. */
const UNSEEN = /[\u200c\u200d\u202a-\u202e\u2060-\u2069]/;

const STANDARD: Extension = [
  views.lineNumbers(),
  lintGutter(),
  views.highlightActiveLineGutter(),
  views.highlightSpecialChars({ addSpecialChars: UNSEEN }),
  views.EditorView.lineWrapping,
  views.EditorView.contentAttributes.of({ "aria-label": "Source" }),
  // By itself, being read-only stops typing alone.
  EditorState.changeFilter.of(({ startState }) => !startState.readOnly),
  history(),
  bracketMatching(),
  closeBrackets(),
  highlightSelectionMatches(),
  syntaxHighlighting(classHighlighter),
  // The page takes Ctrl+Enter, and dropped files.
  views.EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
  views.keymap.of([
    { key: "Mod-Enter", run: () => true },
    { key: "F8", run: nextDiagnostic },
    ...closeBracketsKeymap,
    ...defaultKeymap,
    ...searchKeymap,
    ...historyKeymap,
  ]),
];

export class Editor {
  readonly view: views.EditorView;
  readonly place = new Signal<Place>({ folder: LIBRARY_FOLDER, name: "" });
  /** On the present text. There is none while it is being checked, or if it is no source. */
  readonly verdict = new Signal<Reply<Verdict> | undefined>(undefined);
  readonly cursor = new Signal(0);
  /** What a source gets besides highlighting. */
  readonly helpers: Extension[] = [];
  /** Each file keeps its cursor and its history while another is open. */
  private readonly states = new Map<string, EditorState>();
  private readonly checks = new Turns();
  private readonly checkSoon = debounced(PAUSE_MILLISECONDS, () => this.check());

  constructor(
    parent: HTMLElement,
    private readonly workspace: Workspace,
    private readonly checker: Service,
    private readonly syntax: Syntax,
    readonly library: LibraryModule[],
  ) {
    this.view = new views.EditorView({ parent });
    workspace.changed.watch((path) => this.follow(path));
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  get isInLibrary(): boolean {
    return this.place.value.folder === LIBRARY_FOLDER;
  }

  get isSource(): boolean {
    return this.isInLibrary || isSource(this.place.value.name);
  }

  /** What a question on the open file may read. Only a run needs the tables. */
  scope(isWanted: (name: string) => boolean = isSource): Scope {
    const { folder, name } = this.place.value;
    const files = this.workspace.filesIn(folder, isWanted);
    // Offsets are into the editor's text, which has one kind of line end.
    const own = !this.view.state.readOnly && { [name]: { text: this.text } };
    return { file: name, files: { ...files, ...own } };
  }

  ask<K extends Kind>(kind: K, details: Questions[K][0]): Promise<Reply<Questions[K][1]>> {
    const verdict = this.verdict.value;
    // Every question starts with a check, so it would be stopped or run out of room in the same way.
    return verdict && !verdict.ok ? Promise.resolve(verdict) : this.checker.ask(kind, details, this.scope());
  }

  open(place: Place, line?: number): void {
    this.states.set(pathOf(this.place.value), this.view.state);
    const module = this.library.find(({ file }) => place.folder === LIBRARY_FOLDER && file === place.name);
    const entry = this.workspace.get(place) ?? entryOf(module?.text ?? "");
    const fresh = EditorState.create({
      doc: textOf(entry),
      extensions: [
        STANDARD,
        module || isSource(place.name) ? [this.syntax.language, this.helpers] : [],
        EditorState.readOnly.of(module !== undefined || "bytes" in entry.contents),
        views.EditorView.updateListener.of((update) => this.notice(update)),
      ],
    });
    const kept = this.states.get(pathOf(place));
    this.view.setState(kept?.doc.eq(fresh.doc) && kept.readOnly === fresh.readOnly ? kept : fresh);
    this.place.set(place);
    this.invalidate();
    const { doc, selection } = this.view.state;
    const from = line === undefined ? selection.main.head : doc.line(Math.min(line, doc.lines)).from;
    this.select({ from, to: from });
  }

  select({ from, to }: Span): void {
    const effects = views.EditorView.scrollIntoView(from, { y: "center" });
    this.view.dispatch({ selection: { anchor: from, head: to }, effects });
  }

  /** Puts the cursor on the first hole of the new text, if it has one. */
  apply({ span, text }: Edit): void {
    const anchor = span.from + (text.includes("?") ? text.indexOf("?") : text.length);
    this.view.dispatch({ changes: { ...span, insert: text }, selection: { anchor }, scrollIntoView: true });
  }

  /** Drops the verdict, and gets a new one after a pause. */
  invalidate(): void {
    this.checks.take();
    this.checker.abandon();
    this.verdict.set(undefined);
    this.checkSoon();
  }

  private notice(update: views.ViewUpdate): void {
    if (update.docChanged) {
      const calls = this.workspace.get(this.place.value)?.calls ?? [];
      this.workspace.put(this.place.value, { contents: { text: this.text }, calls });
      this.invalidate();
    }
    if (update.docChanged || update.selectionSet) this.cursor.set(update.state.selection.main.head);
  }

  /** Keeps up with a change that was not typed here. */
  private follow(path: string): void {
    const place = this.place.value;
    const entry = this.workspace.get(place);
    if (path !== pathOf(place)) {
      if (path.startsWith(`${place.folder}/`) && isSource(path)) this.invalidate();
    } else if (entry && textOf(entry).replace(/\r\n?/g, "\n") !== this.text) {
      const line = this.view.state.doc.lineAt(this.cursor.value).number;
      this.open(place, line);
    }
  }

  private async check(): Promise<void> {
    if (!this.isSource) return;
    const isLatest = this.checks.take();
    const reply = await this.checker.ask("check", {}, this.scope());
    if (!isLatest()) return;
    this.view.dispatch(setDiagnostics(this.view.state, reply.ok ? reply.value.marks.map(diagnostic) : []));
    this.verdict.set(reply);
  }
}

function diagnostic({ span, isWarning, message }: Mark): Diagnostic {
  const renderMessage = (): Node => element("p", { className: "message" }, ...prose(withLimitNote(message)));
  return { ...span, severity: isWarning ? "warning" : "error", message, renderMessage };
}
