// Elements are built from nodes and strings, and never from markup, so that a user's text stays text.

export type Child = Node | string | false | null | undefined;

type Properties<Element> = Partial<Omit<Element, "innerHTML" | "outerHTML" | "style">>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(Object.assign(document.createElement(tag), properties), ...children);
}

export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  parent.replaceChildren(...children.filter((child) => typeof child === "string" || child instanceof Node));
  return parent;
}

export function box(className: string, ...children: Child[]): HTMLDivElement {
  return element("div", { className }, ...children);
}

export function hint(text: string): HTMLElement {
  return element("p", { className: "hint" }, ...prose(text));
}

export function button(label: string, action: () => unknown, className = ""): HTMLButtonElement {
  return element("button", { type: "button", className, onclick: () => void action() }, ...prose(label));
}

/** A field for code, which a phone's keyboard must not correct. */
export function codeInput(properties: Properties<HTMLInputElement>): HTMLInputElement {
  const input = element("input", { spellcheck: false, autocapitalize: "off", autocomplete: "off", ...properties });
  input.setAttribute("autocorrect", "off");
  return input;
}

/** A row of fields that Enter submits. */
export function row(action: () => unknown, ...children: Child[]): HTMLFormElement {
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    action();
  };
  return element("form", { className: "row", onsubmit }, ...children);
}

/** Text in which backticks mark code, as in the checker's messages. */
export function prose(text: string): Child[] {
  const parts = shortened(text, 5_000).split(/`([^`]+)`/);
  return parts.map((part, index) => (index % 2 === 1 ? element("code", {}, part) : part));
}

/** Laying out megabytes of text would freeze the page. */
export function shortened(text: string, most: number): string {
  return text.length <= most ? text : `${text.slice(0, most)}… (${counted(text.length - most, "more character")})`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** An element of `index.html`. */
export function part(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}
