// Above the editor: the list of files, and what can be done with the open one.

import type { Context } from "../context";
import { format } from "../editor/assistance";
import { LIBRARY_FOLDER } from "../editor/editor";
import { toBlob } from "../files/bytes";
import { entryOf, isName, isSource } from "../files/format";
import { OWN_FOLDER, pathOf, type Place, placeOf } from "../files/workspace";
import { dialog } from "../view/dialog";
import { button, codeInput, element, fill, hint, part } from "../view/dom";
import { download } from "../view/transfer";
import { openExample } from "./originals";
import { share } from "./sharing";
import type { CallForm } from "./form";

/** What a first visit shows. */
export const FIRST_EXAMPLE = "minimum.hae";

export class Toolbar {
  private readonly list = element("select", { id: "files", ariaLabel: "Open file" });
  private readonly menu = element("details", { className: "menu" });
  private listed = "";

  constructor(
    private readonly context: Context,
    form: CallForm,
  ) {
    const { editor, workspace } = context;
    const item = (label: string, action: () => unknown): HTMLButtonElement =>
      button(label, () => {
        this.closeMenu();
        action();
      });
    const forOwnFiles = [item("Rename…", () => this.rename()), item("Delete…", () => this.remove())];
    const formatting = Object.assign(
      button("Format", () => format(editor)),
      { title: "Shift+Alt+F" },
    );
    const sharing = button("Share", () => share(context, form));
    const items = element(
      "div",
      {},
      item("New", () => this.create()),
      item("Open from disk…", () => part("picker").click()),
      item("Download", () => this.download()),
      ...forOwnFiles,
    );
    fill(this.menu, element("summary", {}, "File"), items);
    fill(part("toolbar"), this.list, this.menu, formatting, sharing);

    this.list.onchange = () => editor.open(placeOf(this.list.value));
    this.menu.onkeydown = (event) => {
      if (event.key === "Escape") this.closeMenu();
    };
    for (const type of ["pointerdown", "focusin"]) {
      document.addEventListener(type, ({ target }) => (this.menu.open &&= this.menu.contains(target as Node)));
    }
    workspace.changed.watch(() => this.showFiles());
    editor.place.watch(() => {
      for (const control of [...forOwnFiles, sharing]) control.disabled = editor.isInLibrary;
      formatting.disabled = editor.view.state.readOnly || !editor.isSource;
      this.showFiles();
    });
  }

  download(): void {
    const { editor, workspace } = this.context;
    const place = editor.place.value;
    const name = editor.isInLibrary ? `${place.name.replace(/^<std\.|>$/g, "")}.hae` : place.name;
    download(name, toBlob(workspace.get(place)?.contents ?? { text: editor.text }));
  }

  private closeMenu(): void {
    this.menu.open = false;
    this.menu.querySelector("summary")?.focus();
  }

  private showFiles(): void {
    const { editor, workspace } = this.context;
    const open = editor.place.value;
    const places = [...workspace.places(), ...(workspace.get(open) ? [] : [open])];
    const paths = places.map(pathOf);
    if (this.listed !== paths.join("\n")) {
      this.listed = paths.join("\n");
      // The name comes first, since a phone shows only the start.
      const label = ({ folder, name }: Place): string =>
        folder === LIBRARY_FOLDER ? `${name.slice(1, -1)} (read only)` : `${name} (${folder})`;
      fill(this.list, ...places.map((place) => element("option", { value: pathOf(place) }, label(place))));
    }
    this.list.value = pathOf(open);
  }

  private create(): void {
    const { editor, workspace } = this.context;
    const place = workspace.freePlace({ folder: OWN_FOLDER, name: "untitled.hae" });
    workspace.put(place, entryOf(""));
    editor.open(place);
    editor.view.focus();
  }

  private async rename(): Promise<void> {
    const { editor, workspace } = this.context;
    const place = editor.place.value;
    const input = codeInput({ value: place.name, ariaLabel: "Name" });
    const fault = (name: string): string => {
      if (!isName(name)) return "A name has up to 200 characters, and no slash.";
      if (isSource(place.name) && !isSource(name)) return "The name of a source ends in .hae.";
      return name !== place.name && workspace.isTaken({ ...place, name }) ? "Another file has this name." : "";
    };
    input.oninput = () => input.setCustomValidity(fault(input.value));
    if (!(await dialog("Rename", [input], "Rename")) || input.value === place.name || fault(input.value)) return;
    workspace.rename(place, input.value);
    editor.open({ ...place, name: input.value });
  }

  private async remove(): Promise<void> {
    const { editor, workspace } = this.context;
    const place = editor.place.value;
    const warning = hint(`\`${pathOf(place)}\` will be gone from this browser, and cannot be brought back.`);
    if (!(await dialog("Delete", [warning], "Delete"))) return;
    workspace.remove(place);
    const sources = workspace.places().filter(({ name }) => isSource(name));
    const next = sources.find(({ folder }) => folder === place.folder) ?? sources[0];
    if (next) editor.open(next);
    else openExample(this.context, FIRST_EXAMPLE);
  }
}
