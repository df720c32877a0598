// A goal as HTML.

/** The answer to `hae/goal`. */
export interface Goal {
  context: string[];
  target: string;
}

const HEAD = `<!DOCTYPE html>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
  div { font: var(--vscode-editor-font-size) var(--vscode-editor-font-family); margin: 0.3em 0; }
  div { padding-left: 2em; text-indent: -2em; white-space: pre-wrap; overflow-wrap: anywhere; }
  b { color: var(--vscode-textLink-foreground); }
</style>`;

export function page(goal: Goal | null): string {
  if (!goal) return `${HEAD}<p>Put the cursor in a proof to see its goal.</p>`;
  const lines = goal.context.map((line) => `<div>${escaped(line).replace(/^[^ :]+/, "<b>$&</b>")}</div>`);
  return `${HEAD}${lines.join("")}<hr><div><b>⊢</b> ${escaped(goal.target)}</div>`;
}

function escaped(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
