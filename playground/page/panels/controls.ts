// What works from anywhere in the page: Stop, the keys, and their list.

import type { Context } from "../context";
import { debounced } from "../signal";
import { dialog } from "../view/dialog";
import { element, part, prose } from "../view/dom";
import type { Panels } from "./commands";
import type { Toolbar } from "./toolbar";

const KEYS = {
  "Ctrl+Enter": "Run the chosen theorem",
  Escape: "Stop a run",
  "Ctrl+Space": "Complete a name",
  "\\forall, space": "Type `∀`; likewise `\\exists`, `\\and`, `\\to`, `\\le`",
  F8: "Go to the next problem",
  F12: "Go to a definition",
  "Shift+Alt+F": "Format",
  "Ctrl+/": "Comment lines out, or in",
  "Ctrl+F": "Find and replace",
  "Ctrl+S": "Download the file",
  Tab: "Leave the editor",
};

export function addControls(
  { checker, extractor, librarian, runner, layout }: Context,
  panels: Panels,
  toolbar: Toolbar,
): void {
  const [services, stop] = [[checker, extractor, librarian, runner], part("stop") as HTMLButtonElement];
  const update = (): void => {
    stop.disabled = !services.some((service) => service.isBusy.value);
  };
  // A check of ordinary length does not make the button flicker.
  const updateSoon = debounced(300, update);
  for (const service of services)
    service.isBusy.watch((isBusy) => (isBusy && service !== runner ? updateSoon() : update()));
  stop.onclick = () => services.forEach((service) => service.stop());

  const go = (): void => {
    if (layout.panel.value === "play") {
      void panels.play.start();
    } else {
      layout.panel.set("run");
      void panels.run.run();
    }
  };
  panels.form.onSubmit = go;
  document.addEventListener("keydown", (event) => {
    const isCommand = event.ctrlKey || event.metaKey;
    if (event.key === "Escape" && !event.defaultPrevented) runner.stop();
    if (!isCommand || !["Enter", "s"].includes(event.key)) return;
    event.preventDefault();
    if (event.key === "s") toolbar.download();
    else go();
  });

  part("keys").onclick = () => {
    const rows = Object.entries(KEYS).flatMap(([keys, effect]) => [
      element("dt", {}, element("kbd", {}, keys)),
      element("dd", {}, ...prose(effect)),
    ]);
    void dialog("Keys", [
      element("dl", {}, ...rows),
      element("p", { className: "hint" }, "On a Mac, ⌘ stands for Ctrl."),
    ]);
  };
}
