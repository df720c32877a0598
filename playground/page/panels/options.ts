// The fields for the flags of a call, other than its parameters.

import { valuesOf } from "../checker/call";
import { type Option, OPTIONS } from "../checker/flags";
import type { Call } from "../checker/protocol";
import { codeInput, element, prose } from "../view/dom";

const MOST_UNKNOWN = 10;

export interface Field {
  view: HTMLElement;
  flags: () => Call["flags"];
}

export function labelled(name: string, detail: string, control: HTMLElement): HTMLElement {
  const caption = element("span", {}, ...prose(name), " ", element("small", {}, detail));
  return element("label", { className: "field" }, caption, control);
}

/** A flag of the call that the form does not know gets a field too, so that it is refused and not dropped. */
export function optionFields(call: Call): Field[] {
  const unknown = call.flags
    .filter(([flag]) => flag !== "param" && !Object.hasOwn(OPTIONS, flag))
    .slice(0, MOST_UNKNOWN);
  const others = new Map(unknown.map(([flag]): [string, Option] => [flag, { label: "Not offered here" }]));
  return [...Object.entries(OPTIONS), ...others].map(([flag, option]) => field(flag, option, valuesOf(call, flag)));
}

function field(flag: string, { label, kind, example = "" }: Option, values: string[]): Field {
  if (kind === "switch") {
    const control = element("input", { type: "checkbox", checked: values.length > 0 });
    return { view: labelled(label, `--${flag}`, control), flags: () => (control.checked ? [[flag, ""]] : []) };
  }
  const choices = Array.isArray(kind) ? [...new Set([...kind, ...values.slice(-1)])] : undefined;
  const control = choices
    ? element("select", {}, ...choices.map((value) => element("option", { value }, value || "default")))
    : kind === "lines"
      ? element("textarea", { rows: 1, placeholder: example, spellcheck: false, autocapitalize: "off" })
      : codeInput({ placeholder: example });
  control.value = kind === "lines" ? values.join("\n") : (values.at(-1) ?? "");
  const lines = (): string[] => control.value.split("\n").filter((line) => line.trim());
  return { view: labelled(label, `--${flag}`, control), flags: () => lines().map((line) => [flag, line]) };
}
