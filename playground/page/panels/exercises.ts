// The tutorial's exercises: a file for each, and whether it is solved.

import type { Context } from "../context";
import { entryOf, isSource } from "../files/format";
import { pathOf, type Place } from "../files/workspace";
import { type Task, tasksOf, TUTORIAL } from "../tutorial";
import { box, button, element, fill, part, prose } from "../view/dom";
import { fromMarkdown } from "../view/markdown";
import { notify } from "../view/notices";

export const EXERCISES_FOLDER = "exercises";

function placeOfTask({ exercise }: Task): Place {
  return { folder: EXERCISES_FOLDER, name: `${exercise.theorem}.hae` };
}

export class Exercises {
  private readonly tasks: Task[];
  /** Beside each exercise in the tutorial, by its number. */
  private readonly badges = new Map<number, HTMLElement>();
  private readonly standing = element("p", { id: "standing", role: "status" });

  constructor(private readonly context: Context) {
    this.tasks = tasksOf(context.content.pages[TUTORIAL] ?? "");
    context.editor.place.watch(() => {
      const task = this.openTask();
      fill(part("exercise"), task && fromMarkdown(task.wording), this.standing).hidden = !task;
    });
    context.editor.verdict.watch(() => void this.gradeOpenFile());
  }

  controls(number: number): HTMLElement | undefined {
    const task = this.tasks.find((other) => other.number === number);
    if (!task) return undefined;
    const badge = element("span", { className: "status final", hidden: true }, "solved");
    this.badges.set(number, badge);
    void this.gradeStoredFile(task, badge);
    const open = button(`Do exercise ${number}`, () => this.open(task), "primary");
    return box("row", open, badge);
  }

  private async open(task: Task): Promise<void> {
    const { editor, layout, librarian, workspace } = this.context;
    const place = placeOfTask(task);
    const starter = await librarian.ask("starter", { exercise: task.exercise });
    if (starter.ok && !workspace.isTaken(place)) workspace.put(place, entryOf(starter.value));
    if (!workspace.get(place)) {
      const cause = starter.ok ? workspace.unreadable.get(pathOf(place)) : starter.errors[0]?.message;
      notify("files", "bad", `\`${pathOf(place)}\` cannot be opened: ${cause ?? "another tab has it"}.`);
      return;
    }
    layout.revealEditor();
    editor.open(place);
    const hole = editor.text.lastIndexOf("?");
    if (hole >= 0) editor.select({ from: hole, to: hole + 1 });
    editor.view.focus();
  }

  private openTask(): Task | undefined {
    return this.tasks.find((task) => pathOf(placeOfTask(task)) === pathOf(this.context.editor.place.value));
  }

  private async gradeOpenFile(): Promise<void> {
    const { editor } = this.context;
    const [task, verdict] = [this.openTask(), editor.verdict.value];
    fill(this.standing, "Checking…").className = "";
    if (!task || !verdict) return;
    const reply = await editor.ask("grade", { exercise: task.exercise });
    if (editor.verdict.value !== verdict) return;
    const obstacle = reply.ok ? reply.value.obstacle : "the file is not checked";
    fill(this.standing, ...prose(obstacle === null ? "✓ Solved." : `Not solved: ${obstacle}.`));
    this.standing.className = obstacle === null ? "good" : "open";
    const badge = this.badges.get(task.number);
    if (badge) badge.hidden = obstacle !== null;
  }

  private async gradeStoredFile(task: Task, badge: HTMLElement): Promise<void> {
    const { librarian, workspace } = this.context;
    const place = placeOfTask(task);
    if (!workspace.get(place)) return;
    const scope = { file: place.name, files: workspace.filesIn(place.folder, isSource) };
    const reply = await librarian.ask("grade", { exercise: task.exercise }, scope);
    badge.hidden = !reply.ok || reply.value.obstacle !== null;
  }
}
