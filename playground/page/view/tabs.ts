// A row of tabs, which the arrow keys move through.

import { Signal } from "../signal";
import { button, fill } from "./dom";

export class Tabs<Key extends string> {
  readonly chosen: Signal<Key>;
  private readonly buttons: [Key, HTMLButtonElement][];

  constructor(list: HTMLElement, labels: Record<Key, string>, first: Key) {
    this.chosen = new Signal(first);
    this.buttons = (Object.keys(labels) as Key[]).map((key) => {
      const tab = button(labels[key], () => this.chosen.set(key));
      return [key, Object.assign(tab, { role: "tab", id: `${list.id}-${key}` })];
    });
    fill(list, ...this.buttons.map(([, tab]) => tab));
    list.role = "tablist";
    list.onkeydown = (event) => this.move(event);
    this.chosen.watch(() => this.mark());
    this.mark();
  }

  private mark(): void {
    for (const [key, tab] of this.buttons) {
      tab.ariaSelected = String(key === this.chosen.value);
      tab.tabIndex = key === this.chosen.value ? 0 : -1;
    }
  }

  private move(event: KeyboardEvent): void {
    const visible = this.buttons.filter(([, tab]) => tab.offsetParent !== null);
    const now = visible.findIndex(([key]) => key === this.chosen.value);
    const index = { ArrowLeft: now - 1, ArrowRight: now + 1, Home: 0, End: -1 }[event.key];
    const next = index === undefined || event.altKey ? undefined : visible.at(index % visible.length);
    if (!next) return;
    event.preventDefault();
    this.chosen.set(next[0]);
    next[1].focus();
  }
}
