// Taking text out of the page.

import { button, element } from "./dom";

export function download(name: string, contents: Blob | string): void {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  window.setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function copyButton(text: string): HTMLButtonElement {
  const copy = button("Copy", async () => {
    try {
      await navigator.clipboard.writeText(text);
      copy.textContent = "Copied";
    } catch {
      copy.textContent = "The browser refused: select it and copy";
    }
  });
  copy.ariaLive = "polite";
  return copy;
}
