// Says when the browser's storage does not hold the reader's work, and brings a visit back to where it was.

import type { Context } from "../context";
import { toBlob } from "../files/bytes";
import { pathOf, placeOf } from "../files/workspace";
import { button } from "../view/dom";
import { notify, withdraw } from "../view/notices";
import { download } from "../view/transfer";

const OPEN_FILE = "hae-playground-open";

export function storage(kind: "localStorage" | "sessionStorage"): Storage | undefined {
  try {
    return window[kind];
  } catch {
    return undefined;
  }
}

export function keepSafe({ editor, workspace }: Context): void {
  window.addEventListener("storage", ({ key }) => workspace.reload(key ?? ""));
  window.addEventListener("beforeunload", (event) => {
    if (workspace.unsaved.size > 0) event.preventDefault();
  });
  for (const [path, cause] of workspace.unreadable) {
    const save = button("Download it", () => download(`${placeOf(path).name}.json`, workspace.stored(path) ?? ""));
    notify(path, "bad", `The stored file \`${path}\` cannot be read: ${cause}. It is left as it is.`, save);
  }
  workspace.rescued.watch((path) => {
    notify("rescue", "bad", `Another tab had changed this file. Its version is kept as \`${path}\`.`);
  });

  let told = "";
  workspace.changed.watch(() => {
    const paths = [...workspace.unsaved];
    const names = paths.map((path) => `\`${path}\``).join(", ");
    if (names === told) return;
    told = names;
    const saveAll = (): void => {
      for (const place of paths.map(placeOf)) {
        const entry = workspace.get(place);
        if (entry) download(place.name, toBlob(entry.contents));
      }
    };
    const warning = `Not saved, since the browser's storage is full or switched off: ${names}.`;
    if (names) notify("unsaved", "bad", warning, button("Download", saveAll));
    else withdraw("unsaved");
  });

  editor.place.watch((place) => {
    try {
      if (editor.isInLibrary) return;
      for (const kind of ["sessionStorage", "localStorage"] as const) storage(kind)?.setItem(OPEN_FILE, pathOf(place));
    } catch {
      // The next visit starts at another file, which loses nothing.
    }
  });
}

/** Opens the file that this tab had open, or else the last that any had. Gives whether there was one. */
export function resume({ editor, workspace }: Context): boolean {
  const paths = [storage("sessionStorage"), storage("localStorage")].map((it) => it?.getItem(OPEN_FILE) ?? "");
  const place = [...paths.map(placeOf), ...workspace.places()].find((candidate) => workspace.get(candidate));
  if (place) editor.open(place);
  return place !== undefined;
}
