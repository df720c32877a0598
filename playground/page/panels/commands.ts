// Doing in the page what a command of the manual does in a terminal.

import { besideFile, parseCall } from "../checker/call";
import { knowsFlags } from "../checker/flags";
import type { Context } from "../context";
import type { CallForm } from "./form";
import type { LibraryPanel } from "./library";
import type { PlayPanel } from "./play";
import type { ProgramPanel } from "./program";
import type { RunPanel } from "./run";

export interface Panels {
  form: CallForm;
  run: RunPanel;
  play: PlayPanel;
  program: ProgramPanel;
  library: LibraryPanel;
}

export function isDoable(line: string): boolean {
  return /^hae (check|run|eval|normalize|play|extract|search) /.test(line) && knowsFlags(line.split(" "));
}

/** The file that the command names must be open. */
export async function perform({ layout }: Context, panels: Panels, [, verb, ...words]: string[]): Promise<void> {
  if (verb === "search") {
    layout.panel.set("library");
    await panels.library.search(words.join(" "));
    return;
  }
  const [path = "", subject = "", ...rest] = words;
  const call = parseCall(subject, besideFile(path, rest));
  if (verb === "check") {
    layout.revealEditor();
  } else if (verb === "eval") {
    layout.panel.set("run");
    await panels.run.evaluate(subject, call);
  } else {
    await panels.form.load(call);
    layout.panel.set(verb === "play" ? "play" : verb === "extract" ? "program" : "run");
    if (verb === "extract") panels.program.open(rest.includes("--to") ? (rest[rest.indexOf("--to") + 1] ?? "") : "t");
    else if (verb === "play") await panels.play.start();
    else await (verb === "run" ? panels.run.run() : panels.run.normalize());
  }
}
