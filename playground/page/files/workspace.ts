// The reader's files, in flat folders. Each is stored under a key of its own as soon as it changes.

import type { Contents } from "../checker/protocol";
import { Signal } from "../signal";
import { type Bundle, type Entry, readEntry, textOf, writeEntry } from "./format";

export interface Place {
  folder: string;
  name: string;
}

/** Where new and dropped sources go. */
export const OWN_FOLDER = "mine";

const PREFIX = "hae-playground/";

export function pathOf({ folder, name }: Place): string {
  return `${folder}/${name}`;
}

export function placeOf(path: string): Place {
  const slash = path.indexOf("/");
  return { folder: path.slice(0, slash), name: path.slice(slash + 1) };
}

export class Workspace {
  /** The path of the last file to be written or removed. */
  readonly changed = new Signal("");
  /** The path under which another tab's version of a file was kept. */
  readonly rescued = new Signal("");
  /** The files that the browser refused to store. */
  readonly unsaved = new Set<string>();
  /** Why each stored file that cannot be read is so. It is left as it is, and its path is taken. */
  readonly unreadable = new Map<string, string>();
  private readonly entries = new Map<string, Entry>();
  /** What this tab last saw in the storage. */
  private readonly seen = new Map<string, string>();

  /** A browser may deny a page all storage. */
  constructor(private readonly storage: Storage | undefined) {
    for (const key of Object.keys(storage ?? {})) this.reload(key);
  }

  /** Takes up what another tab has stored. */
  reload(key: string): void {
    const path = key.slice(PREFIX.length);
    if (!key.startsWith(PREFIX) || this.unsaved.has(path)) return;
    const stored = this.stored(path);
    for (const map of [this.entries, this.seen, this.unreadable]) map.delete(path);
    if (stored !== undefined) {
      try {
        this.entries.set(path, readEntry(stored));
        // What cannot be read counts as unseen, so that it is rescued before it is written over.
        this.seen.set(path, stored);
      } catch (error) {
        this.unreadable.set(path, (error as Error).message);
      }
    }
    this.changed.set(path);
  }

  stored(path: string): string | undefined {
    return this.storage?.getItem(PREFIX + path) ?? undefined;
  }

  get(place: Place): Entry | undefined {
    return this.entries.get(pathOf(place));
  }

  places(): Place[] {
    return [...this.entries.keys()]
      .sort((one, other) => one.localeCompare(other, "en", { numeric: true }))
      .map(placeOf);
  }

  filesIn(folder: string, isWanted: (name: string) => boolean): Record<string, Contents> {
    const files = [...this.entries].map(([path, entry]) => ({ ...placeOf(path), ...entry }));
    const wanted = files.filter((file) => file.folder === folder && isWanted(file.name));
    return Object.fromEntries(wanted.map((file) => [file.name, file.contents]));
  }

  put(place: Place, entry: Entry): void {
    const [path, text] = [pathOf(place), writeEntry(entry)];
    this.entries.set(path, entry);
    try {
      if (!this.storage) throw new Error("there is no storage");
      this.rescue(place, this.storage);
      this.storage.setItem(PREFIX + path, text);
      this.seen.set(path, text);
      this.unsaved.delete(path);
      this.unreadable.delete(path);
    } catch {
      this.unsaved.add(path);
    }
    this.changed.set(path);
  }

  /** A tab that was asleep has not heard what another wrote, and is about to write over it. */
  private rescue(place: Place, storage: Storage): void {
    const stored = this.stored(pathOf(place));
    if (stored === undefined || stored === this.seen.get(pathOf(place))) return;
    const copy = pathOf(this.freePlace(place));
    storage.setItem(PREFIX + copy, stored);
    this.seen.set(pathOf(place), stored);
    this.reload(PREFIX + copy);
    this.rescued.set(copy);
  }

  remove(place: Place): void {
    const path = pathOf(place);
    try {
      if (this.storage && !this.unreadable.has(path)) this.rescue(place, this.storage);
    } catch {
      // There is no room for a copy of what another tab wrote, so that stays where it is.
      return;
    }
    this.storage?.removeItem(PREFIX + path);
    this.unsaved.delete(path);
    this.reload(PREFIX + path);
    // There may be room for them now.
    for (const other of [...this.unsaved].map(placeOf)) {
      const entry = this.get(other);
      if (entry) this.put(other, entry);
    }
  }

  /** Gives the file a free name. If it cannot be stored under that, the stored file stays too. */
  rename(place: Place, name: string): void {
    const [entry, renamed] = [this.get(place), { ...place, name }];
    if (entry) this.put(renamed, entry);
    if (!this.unsaved.has(pathOf(renamed)) || this.stored(pathOf(place)) === undefined) this.remove(place);
  }

  isTaken(place: Place): boolean {
    return this.entries.has(pathOf(place)) || this.stored(pathOf(place)) !== undefined;
  }

  /** The first of `a.hae`, `a-2.hae` and so on that is free, or already has this entry's text. */
  freePlace({ folder, name }: Place, entry?: Entry): Place {
    for (let number = 1; ; number++) {
      const place = { folder, name: number === 1 ? name : name.replace(/(\.[^.]*)?$/, `-${number}$1`) };
      if (!this.isTaken(place) || (entry && this.holds(place, [textOf(entry)]))) return place;
    }
  }

  /**
   * Puts files that belong together in the first of `folder`, `folder-2` and so on where they replace no work, and gives
   * that folder. `spare` lists the texts of a file that can be had again.
   */
  adopt(stem: string, bundle: Bundle, spare: (name: string) => string[] = () => []): string {
    for (let number = 1; ; number++) {
      const folder = number === 1 ? stem : `${stem}-${number}`;
      const fits = ([name, entry]: Bundle[number]): boolean =>
        !this.isTaken({ folder, name }) || this.holds({ folder, name }, [textOf(entry), ...spare(name)]);
      if (!bundle.every(fits)) continue;
      for (const [name, entry] of bundle) {
        const held = this.holds({ folder, name }, [textOf(entry)]) ? this.get({ folder, name }) : undefined;
        // The same text may come with another form.
        const others = held?.calls.filter((old) => entry.calls.every(({ theorem }) => theorem !== old.theorem)) ?? [];
        if (!held || entry.calls.length > 0)
          this.put({ folder, name }, { ...entry, calls: [...entry.calls, ...others] });
      }
      return folder;
    }
  }

  private holds(place: Place, texts: string[]): boolean {
    const entry = this.get(place);
    return entry !== undefined && texts.includes(textOf(entry));
  }
}
