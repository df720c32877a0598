// How errors, warnings and remarks are shown.

import { type Problem, type Reply, Status } from "../checker/protocol";
import { box, type Child, element, hint, prose } from "./dom";

/** The checker's messages name the flag that raises a limit. Only a run has two of them here. */
export function withLimitNote(message: string): string {
  const isFixed = /`--(max-(?!steps|backtracks)[a-z-]+|tactic-budget)`/.test(message);
  return isFixed ? `${message}\nThat flag belongs to the installed \`hae\`. Here the limit is fixed.` : message;
}

function problemView({ code, message, file, line, column, notes = [], help }: Problem, tone: string): HTMLElement {
  const place = [file, line, column].filter(Boolean).join(":");
  const text = withLimitNote([message, ...notes, ...(help ? [`help: ${help}`] : [])].join("\n"));
  return box(
    `problem ${tone}`,
    element("small", {}, `${tone}[${code}] ${place}`),
    element("p", { className: "message" }, ...prose(text)),
  );
}

/** All of a reply but its value. */
export function complaints(reply: Reply<unknown>): Child[] {
  if (reply.status === Status.interrupted) return [element("p", { className: "stopped" }, "Stopped.")];
  return [
    ...(reply.ok ? [] : reply.errors.slice(0, 20).map((error) => problemView(error, "error"))),
    ...reply.warnings.map((warning) => problemView(warning, "warning")),
    ...reply.remarks.map(hint),
  ];
}

export function working(text: string): HTMLElement {
  return element("p", { className: "hint working" }, text);
}
