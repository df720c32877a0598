// The list of the examples, each with the comment that it starts with.

import type { Context } from "../context";
import { isSource } from "../files/format";
import { box, button, element, fill, part, prose } from "../view/dom";
import { openExample } from "./originals";

export function showExamples(context: Context): void {
  const card = ([name, text]: [string, string]): HTMLElement => {
    const open = (): void => {
      context.layout.panel.set("run");
      context.layout.revealEditor();
      openExample(context, name);
      context.editor.view.focus();
    };
    const opening = /^(?:\/\/ .*\n)*/.exec(text)?.[0].replace(/^\/\/ /gm, "") ?? "";
    return box("card", button(`\`${name}\``, open, "link"), element("p", {}, ...prose(opening)));
  };
  const sources = Object.entries(context.content.examples).filter(([name]) => isSource(name));
  fill(part("examples"), ...sources.map(card));
}
