// Making a link to the open file, and opening one.

import { readsTable } from "../checker/call";
import type { Context } from "../context";
import type { Bundle } from "../files/format";
import { fromFragment, LINK_PREFIX, toFragment } from "../files/link";
import { dialog } from "../view/dialog";
import { box, codeInput, counted, hint } from "../view/dom";
import { notify } from "../view/notices";
import { copyButton } from "../view/transfer";
import type { CallForm } from "./form";

/** Mail and chat programs often cut a longer link. */
const SAFE_LENGTH = 8_000;

/** The link has the file, its imports, the form as it is, and the tables that the form names. */
export async function share({ editor, workspace }: Context, form: CallForm): Promise<void> {
  const call = (await form.ready()) ?? workspace.get(editor.place.value)?.calls[0];
  const [{ folder, name: own }, verdict] = [editor.place.value, editor.verdict.value];
  const isNeeded = (name: string): boolean =>
    (verdict?.ok === true && verdict.value.files.includes(name)) || (call !== undefined && readsTable(call, name));
  const others = Object.entries(workspace.filesIn(folder, (name) => name !== own && isNeeded(name)));
  const contents = workspace.get({ folder, name: own })?.contents ?? { text: editor.text };
  const bundle: Bundle = [
    [own, { contents, calls: call ? [call] : [] }],
    ...others.map(([name, contents]): Bundle[number] => [name, { contents, calls: [] }]),
  ];
  try {
    const link = location.href.replace(/#.*/, "") + (await toFragment(bundle));
    const field = codeInput({ value: link, readOnly: true, ariaLabel: "Link", onfocus: () => field.select() });
    await dialog("Share", [
      hint(`The link itself holds ${bundle.map(([name]) => `\`${name}\``).join(", ")}. Nothing is uploaded.`),
      verdict?.ok === false && hint("The check did not end, so any files that this one imports are left out."),
      link.length > SAFE_LENGTH && hint(`It has ${counted(link.length, "character")}, which some programs cut short.`),
      box("row", field, copyButton(link)),
    ]);
  } catch (error) {
    notify("link", "bad", `No link was made, since ${(error as Error).message}. Download the files instead.`);
  }
}

/** Gives whether the address had files. They get a folder of their own, and nothing is run. */
export async function openLink({ editor, layout, workspace }: Context): Promise<boolean> {
  if (!location.hash.startsWith(LINK_PREFIX)) return false;
  try {
    const bundle = await fromFragment(location.hash);
    const place = { folder: workspace.adopt("link", bundle), name: bundle[0]?.[0] ?? "" };
    layout.revealEditor();
    editor.open(place);
    // A reload should show the reader's changes, and not the link again.
    history.replaceState(null, "", location.pathname + location.search);
    notify("link", "plain", `The link's files are in \`${place.folder}\`. Your own are as they were.`);
    return true;
  } catch (error) {
    notify("link", "bad", `This link cannot be opened: ${(error as Error).message}.`);
    return false;
  }
}
