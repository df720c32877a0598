// Messages about the page as a whole. A new one takes the place of the last on its topic.

import { box, button, type Child, element, part, prose } from "./dom";

const shown = new Map<string, HTMLElement>();

export function notify(topic: string, tone: "plain" | "bad", text: string, ...actions: Child[]): void {
  const close = Object.assign(
    button("×", () => withdraw(topic), "quiet"),
    { ariaLabel: "Dismiss" },
  );
  withdraw(topic);
  const notice = box(`notice ${tone}`, element("p", {}, ...prose(text)), ...actions, close);
  shown.set(topic, notice);
  part("notices").append(notice);
}

export function withdraw(topic: string): void {
  shown.get(topic)?.remove();
  shown.delete(topic);
}
