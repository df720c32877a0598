// The manual's own Markdown as elements. A user's text never comes this way.

import { Marked } from "marked";
import { element } from "./dom";

const marked = new Marked({ renderer: { html: ({ text }) => element("span", {}, text).innerHTML } });

export function fromMarkdown(markdown: string): DocumentFragment {
  const template = element("template");
  template.innerHTML = marked.parse(markdown, { async: false });
  return template.content;
}
