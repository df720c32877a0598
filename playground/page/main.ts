// Loads the page's files, and puts its parts together.

import { Service } from "./checker/service";
import type { Content } from "./content";
import type { Context } from "./context";
import { assistance, loadSymbols } from "./editor/assistance";
import { Editor } from "./editor/editor";
import { Syntax } from "./editor/language";
import { Workspace } from "./files/workspace";
import { addControls } from "./panels/controls";
import { showExamples } from "./panels/examples";
import { CallForm } from "./panels/form";
import { Inspector } from "./panels/inspector";
import { LibraryPanel } from "./panels/library";
import { Manual } from "./panels/manual";
import { openExample } from "./panels/originals";
import { PlayPanel } from "./panels/play";
import { ProgramPanel } from "./panels/program";
import { RunPanel } from "./panels/run";
import { keepSafe, resume, storage } from "./panels/safekeeping";
import { openLink } from "./panels/sharing";
import { FIRST_EXAMPLE, Toolbar } from "./panels/toolbar";
import { acceptUploads } from "./panels/uploads";
import { part } from "./view/dom";
import { Layout } from "./view/layout";
import { notify } from "./view/notices";

/** The address of each file, with a hash of its contents, so that a cache never mixes two builds. */
declare const ADDRESSES: Record<string, string>;

/** As bytes, since a host may give WebAssembly the wrong media type. */
async function load(name: string): Promise<ArrayBuffer> {
  const response = await fetch(ADDRESSES[name] ?? name);
  if (!response.ok) throw new Error(`\`${name}\` could not be fetched (status ${response.status})`);
  return response.arrayBuffer();
}

async function createContext(): Promise<Context> {
  const layout = new Layout();
  const [module, workerAddress, syntax, content] = await Promise.all([
    load("hae.wasm").then((bytes) => WebAssembly.compile(bytes)),
    load("worker.js").then((bytes) => URL.createObjectURL(new Blob([bytes], { type: "text/javascript" }))),
    Syntax.load(),
    load("content.json").then((bytes) => JSON.parse(new TextDecoder().decode(bytes)) as Content),
  ]);
  const service = (): Service => new Service({ module, workerAddress });
  const [checker, runner, extractor, librarian] = [service(), service(), service(), service()];
  const library = await librarian.ask("library", {});
  if (!library.ok) throw new Error(library.errors[0]?.message);
  const workspace = new Workspace(storage("localStorage"));
  const editor = new Editor(part("editor"), workspace, checker, syntax, library.value);
  editor.helpers.push(assistance(editor, syntax, await loadSymbols(librarian)));
  return { checker, runner, extractor, librarian, content, editor, layout, syntax, workspace };
}

async function start(): Promise<void> {
  const context = await createContext();
  const form = new CallForm(context);
  const panels = {
    form,
    run: new RunPanel(context, form),
    play: new PlayPanel(context, form),
    program: new ProgramPanel(context, form),
    library: new LibraryPanel(context),
  };
  new Inspector(context);
  new Manual(context, panels);
  showExamples(context);
  addControls(context, panels, new Toolbar(context, form));
  acceptUploads(context, form);
  keepSafe(context);
  window.addEventListener("hashchange", () => void openLink(context));
  if (!(await openLink(context)) && !resume(context)) openExample(context, FIRST_EXAMPLE);
  document.body.inert = false;
}

start().catch((error: unknown) => {
  document.body.inert = false;
  part("verdict").textContent = "";
  notify("start", "bad", `The playground could not start: ${error instanceof Error ? error.message : String(error)}.`);
});
