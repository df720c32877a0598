// A question that holds up the page until it is answered.

import { box, button, type Child, element } from "./dom";

/** Gives whether the reader chose `verb`. Without one, the dialog can only be closed. */
export function dialog(title: string, children: Child[], verb?: string): Promise<boolean> {
  const frame = element("dialog", { ariaLabel: title });
  const actions = box(
    "row",
    verb && element("button", { className: "primary", value: "yes" }, verb),
    button(verb ? "Cancel" : "Close", () => frame.close()),
  );
  frame.append(element("form", { method: "dialog" }, element("h2", {}, title), ...children, actions));
  document.body.append(frame);
  frame.showModal();
  return new Promise((settle) => {
    frame.onclose = () => {
      frame.remove();
      settle(frame.returnValue === "yes");
    };
  });
}
