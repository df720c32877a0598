// Playing against a proof: the reader challenges its candidate, and it learns.

import type { Game, Reply } from "../checker/protocol";
import type { Context } from "../context";
import { box, button, codeInput, counted, element, fill, hint, part, prose, row } from "../view/dom";
import { complaints, working } from "../view/problems";
import type { CallForm } from "./form";
import { Output, type Task } from "./output";

const MOST_FACTS = 200;

export class PlayPanel {
  private readonly output: Output;

  constructor(
    private readonly context: Context,
    form: CallForm,
  ) {
    this.output = new Output(context, form, context.runner);
    fill(
      part("play"),
      hint("The proof names a candidate. You try to refute it, with a value for each `forall` of its claim."),
      box(
        "row",
        button("New game", () => this.start(), "primary"),
      ),
      this.output.view,
    );
  }

  async start(): Promise<void> {
    const task = await this.output.begin("Opening…");
    if (!task) return;
    const reply = await this.ask(task, []);
    if (!task.isLatest()) return;
    if (reply.ok) this.play(task, reply);
    else this.output.show(...complaints(reply));
  }

  private ask({ call, scope }: Task, challenges: string[]): Promise<Reply<Game>> {
    return this.context.runner.ask("play", { call, challenges }, scope);
  }

  private play(task: Task, opening: Reply<Game> & { ok: true }): void {
    const challenges: string[] = [];
    const [moves, aside, standing] = [box("moves"), box("output"), box("standing")];
    const input = codeInput({ ariaLabel: "Challenge", placeholder: "9, or several: 3,5" });
    const show = (game: Game): void => {
      moves.append(move("proof", game.replies.at(-1) ?? ""));
      fill(standing, hint(game.standing), game.facts.length > 0 && facts(game.facts));
    };
    const challenge = async (): Promise<void> => {
      const text = input.value.trim();
      if (!text || input.readOnly) return;
      input.readOnly = true;
      fill(aside, working("The proof is thinking…"));
      const reply = await this.ask(task, [...challenges, text]);
      input.readOnly = false;
      fill(aside, ...complaints(reply));
      if (!reply.ok) return;
      challenges.push(text);
      input.value = "";
      moves.append(move("you", text));
      show(reply.value);
      input.scrollIntoView({ block: "nearest" });
    };
    const entry = opening.value.isOpen
      ? row(challenge, input, element("button", { className: "primary" }, "Challenge"))
      : hint("This claim has no `forall` left to challenge. Try a theorem with one after its `exists`.");
    show(opening.value);
    this.output.show(...complaints(opening), moves, entry, aside, standing);
    input.focus();
  }
}

function move(player: "proof" | "you", text: string): HTMLElement {
  const name = element("small", {}, player === "you" ? "You" : "The proof");
  return box(`move ${player}`, name, element("p", { className: "message" }, ...prose(text.trimEnd())));
}

function facts(sentences: string[]): HTMLElement {
  const items = sentences.slice(0, MOST_FACTS).map((sentence) => element("li", {}, ...prose(sentence)));
  const more = sentences.length > MOST_FACTS && hint(`And ${sentences.length - MOST_FACTS} more.`);
  const summary = element("summary", {}, `${counted(sentences.length, "fact")} learned`);
  return element("details", {}, summary, element("ol", {}, ...items), more);
}
