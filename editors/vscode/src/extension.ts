// Starts `hae lsp` for .hae files. The server provides everything but the goal panel and the prompt of a run.

import * as vscode from "vscode";
import { LanguageClient, type Middleware } from "vscode-languageclient/node";

import type { Goal } from "./page";
import { GoalPanel } from "./panel";

/** The argument of the server's `hae.run` command. */
interface Call {
  uri: string;
  theorem: string;
  arguments?: string;
  /** What the user has to supply, if the lens does not. */
  expects?: string;
}

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const panel = new GoalPanel(goalAt);
  const runs = vscode.window.createOutputChannel("hae run");
  const middleware: Middleware = {
    executeCommand: (command, [call], next) => run(call as Call, runs, context.workspaceState, (it) => next(command, [it])),
  };
  const restart = async (): Promise<void> => {
    await deactivate();
    await start(middleware);
    panel.refresh();
  };
  context.subscriptions.push(
    panel,
    runs,
    vscode.commands.registerCommand("hae.showGoal", () => {
      panel.show();
    }),
    vscode.commands.registerCommand("hae.restart", restart),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("hae.path") || change.affectsConfiguration("hae.arguments")) await restart();
    }),
  );
  await start(middleware);
  if (client && vscode.workspace.getConfiguration("hae").get("showGoalOnStart")) panel.show();
}

export async function deactivate(): Promise<void> {
  const running = client;
  client = undefined;
  if (running?.isRunning()) await running.dispose();
}

async function start(middleware: Middleware): Promise<void> {
  const settings = vscode.workspace.getConfiguration("hae");
  const command = settings.get("path", "hae");
  const starting = new LanguageClient(
    "hae",
    { command, args: ["lsp", ...settings.get<string[]>("arguments", [])] },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ language: "hae", scheme })),
      initializationOptions: { showsRuns: true },
      middleware,
    },
  );
  try {
    await starting.start();
    client = starting;
  } catch {
    void vscode.window.showErrorMessage(`Cannot start "${command} lsp". Install hae, or give its place in hae.path.`);
  }
}

async function goalAt(editor: vscode.TextEditor, cancel: vscode.CancellationToken): Promise<Goal | null> {
  if (!client) return null;
  const place = client.code2ProtocolConverter.asTextDocumentPositionParams(editor.document, editor.selection.active);
  return client.sendRequest<Goal | null>("hae/goal", place, cancel);
}

/** Asks for any arguments, offering the last ones again, and shows what the run printed. */
async function run(
  call: Call,
  runs: vscode.OutputChannel,
  memory: vscode.Memento,
  send: (call: Call) => unknown,
): Promise<void> {
  let given = call.arguments;
  if (call.expects !== undefined) {
    const key = `${call.uri} ${call.theorem}`;
    const value = memory.get(key, "");
    given = await vscode.window.showInputBox({ title: `Run ${call.theorem}`, prompt: call.expects, value });
    if (given === undefined) return;
    await memory.update(key, given);
  }
  runs.show(true);
  runs.appendLine(`> ${call.theorem} ${given ?? ""}`);
  const result = (await send({ ...call, arguments: given })) as { output: string } | undefined;
  runs.appendLine(`${result?.output ?? "The run did not start."}\n`);
}
