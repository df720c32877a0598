// The panel that follows the cursor, and shows the goal there.

import * as vscode from "vscode";

import { type Goal, page } from "./page";

type Query = (editor: vscode.TextEditor, cancel: vscode.CancellationToken) => Promise<Goal | null>;

/** A cursor that rests for less than this many milliseconds is only passing. */
const REST = 50;

export class GoalPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private pending: vscode.CancellationTokenSource | undefined;
  private readonly listeners: vscode.Disposable[];

  constructor(private readonly query: Query) {
    const refresh = (): void => {
      this.refresh();
    };
    this.listeners = [
      vscode.window.onDidChangeTextEditorSelection(refresh),
      vscode.window.onDidChangeActiveTextEditor(refresh),
      vscode.languages.onDidChangeDiagnostics(refresh),
    ];
  }

  show(): void {
    if (this.panel) {
      this.panel.reveal(undefined, true);
    } else {
      const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      this.panel = vscode.window.createWebviewPanel("hae.goal", "Goal", beside);
      this.panel.webview.html = page(null);
      this.panel.onDidDispose(() => (this.panel = undefined));
    }
    this.refresh();
  }

  refresh(): void {
    const editor = vscode.window.activeTextEditor;
    if (!this.panel || editor?.document.languageId !== "hae") return;
    this.pending?.cancel();
    this.pending = new vscode.CancellationTokenSource();
    const { token } = this.pending;
    setTimeout(() => void this.update(editor, token), REST);
  }

  private async update(editor: vscode.TextEditor, cancel: vscode.CancellationToken): Promise<void> {
    const isWanted = (): boolean => !cancel.isCancellationRequested;
    const goal = isWanted() ? await this.query(editor, cancel).catch(() => null) : null;
    if (this.panel && isWanted()) this.panel.webview.html = page(goal);
  }

  dispose(): void {
    this.pending?.cancel();
    this.panel?.dispose();
    for (const listener of this.listeners) listener.dispose();
  }
}
