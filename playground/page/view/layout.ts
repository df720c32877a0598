// Which panel is shown. A wide screen has the editor beside it, and on a narrow one the editor is a tab too.

import { part } from "./dom";
import { Tabs } from "./tabs";

const LABELS = {
  editor: "Editor",
  tutorial: "Tutorial",
  examples: "Examples",
  run: "Run",
  play: "Play",
  program: "Program",
  library: "Library",
};

export type Panel = keyof typeof LABELS;

/** These share the form of a call. */
const WITH_FORM: Panel[] = ["run", "play", "program"];

export class Layout {
  readonly panel = new Tabs<Panel>(part("tabs"), LABELS, "run").chosen;
  /** As in `styles/layout.css`. */
  private readonly narrow = window.matchMedia("(max-width: 860px)");
  /** Each panel keeps its place, though they scroll in one box. */
  private readonly scrolls = new Map<Panel, number>();
  private shown: Panel = "run";

  constructor() {
    this.panel.watch((panel) => this.show(panel));
    this.narrow.onchange = () => {
      if (this.panel.value === "editor") this.panel.set("run");
    };
    this.panel.set(this.narrow.matches ? "editor" : "run");
  }

  revealEditor(): void {
    if (this.narrow.matches) this.panel.set("editor");
  }

  private show(panel: Panel): void {
    const side = part("side");
    this.scrolls.set(this.shown, side.scrollTop);
    this.shown = document.body.dataset.panel = panel;
    for (const other of Object.keys(LABELS)) if (other !== "editor") part(other).hidden = other !== panel;
    part("call").hidden = !WITH_FORM.includes(panel);
    side.setAttribute("aria-labelledby", `tabs-${panel}`);
    side.scrollTop = this.scrolls.get(panel) ?? 0;
  }
}
