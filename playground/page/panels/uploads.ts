// Files from the reader's disk, dropped on the page or picked.

import type { Context } from "../context";
import { decode } from "../files/bytes";
import { type Entry, isName, isSource } from "../files/format";
import { OWN_FOLDER, type Place } from "../files/workspace";
import { part } from "../view/dom";
import { notify } from "../view/notices";
import type { CallForm } from "./form";

const MOST_BYTES = 16 << 20;

export function acceptUploads(context: Context, form: CallForm): void {
  const picker = part("picker") as HTMLInputElement;
  picker.onchange = () => {
    void receive(context, form, [...(picker.files ?? [])]);
    picker.value = "";
  };
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;
  document.ondragover = (event) => {
    if (hasFiles(event)) event.preventDefault();
    document.body.classList.toggle("dropping", hasFiles(event));
  };
  document.ondragleave = () => document.body.classList.remove("dropping");
  document.ondrop = (event) => {
    document.body.classList.remove("dropping");
    if (!hasFiles(event)) return;
    event.preventDefault();
    void receive(context, form, [...(event.dataTransfer?.files ?? [])]);
  };
}

/** Sources stay together under their names, since they may import each other. Tables go beside the open file. */
async function receive({ editor, layout, workspace }: Context, form: CallForm, files: File[]): Promise<void> {
  const read = (await Promise.all(files.map(readFile))).flat();
  const sources = read.filter(([name]) => isSource(name));
  if (sources[0]) {
    layout.revealEditor();
    editor.open({ folder: workspace.adopt(OWN_FOLDER, sources), name: sources[0][0] });
  }
  const folder = editor.isInLibrary ? OWN_FOLDER : editor.place.value.folder;
  const stored = ([name, entry]: [string, Entry]): Place => {
    const place = workspace.freePlace({ folder, name }, entry);
    workspace.put(place, entry);
    return place;
  };
  // All are stored before any waits for the check.
  for (const place of read.filter(([name]) => !isSource(name)).map(stored)) {
    if (editor.isInLibrary || !editor.isSource) {
      editor.open(place);
    } else if (editor.place.value.folder === folder) {
      if (layout.panel.value !== "play") layout.panel.set("run");
      await form.bind(place.name);
    }
  }
}

async function readFile(file: File): Promise<[string, Entry][]> {
  try {
    if (!isName(file.name)) throw new Error("its name is too long, or has a slash or an invisible character");
    if (file.size > MOST_BYTES) throw new Error(`it is larger than ${MOST_BYTES >> 20} MB`);
    return [[file.name, { contents: decode(new Uint8Array(await file.arrayBuffer())), calls: [] }]];
  } catch (error) {
    notify(`upload ${file.name}`, "bad", `\`${file.name}\` was not opened: ${(error as Error).message}`);
    return [];
  }
}
