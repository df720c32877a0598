// Opening copies of the repository's own files.

import type { Context } from "../context";
import { type Bundle, entryOf } from "../files/format";
import { notify, withdraw } from "../view/notices";

/**
 * Opens the file `name` of `texts`, with those of the others that it or `command` mentions. A copy that the reader has
 * changed stays as it is. `versions` lists the other texts that a file has had in its source.
 */
export function openCopy(
  { editor, workspace }: Context,
  stem: string,
  name: string,
  texts: Map<string, string>,
  { command = "", versions }: { command?: string; versions?: (name: string) => string[] } = {},
): void {
  const needed = new Set([name]);
  for (const file of needed) {
    const mentions = `${texts.get(file) ?? ""}\n${command}`;
    for (const other of texts.keys()) if (mentions.includes(other)) needed.add(other);
  }
  const bundle: Bundle = [...needed].map((file) => [file, entryOf(texts.get(file) ?? "")]);
  const folder = workspace.adopt(stem, bundle, versions);
  editor.open({ folder, name });
  if (folder === stem) withdraw("files");
  else notify("files", "plain", `Your changes in \`${stem}\` are kept, so this copy is in \`${folder}\`.`);
}

/** `tables` are those of a page of the manual, which its `command` may read. */
export function openExample(context: Context, name: string, command?: string, tables: [string, string][] = []): void {
  openCopy(context, "examples", name, new Map([...tables, ...Object.entries(context.content.examples)]), { command });
}
