// Between a call and the words of a command line.

import { isSwitch, OF_OUTPUT } from "./flags";
import type { Call } from "./protocol";

export function parseCall(theorem: string, words: string[]): Call {
  const call: Call = { theorem, arguments: [], flags: [] };
  const rest = [...words].reverse();
  for (let word = rest.pop(); word !== undefined; word = rest.pop()) {
    const [, flag, attached] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (flag === undefined) {
      call.arguments.push(word);
    } else {
      const value = attached ?? (isSwitch(flag) ? "" : (rest.pop() ?? ""));
      if (!OF_OUTPUT.includes(flag)) call.flags.push([flag, value]);
    }
  }
  return call;
}

/** As a POSIX shell would take them. */
export function spellArguments(call: Call): string {
  const flags = call.flags.flatMap(([flag, value]) => (isSwitch(flag) ? [`--${flag}`] : [`--${flag}`, value]));
  return [...call.arguments, ...flags].map(quote).join(" ");
}

export function quote(word: string): string {
  return /^[\p{L}\p{N}_./:=@,+-]+$/u.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

export function valuesOf(call: Call, flag: string): string[] {
  return call.flags.filter(([name]) => name === flag).map(([, value]) => value);
}

export function without(call: Call, ...flags: string[]): Call {
  return { ...call, flags: call.flags.filter(([flag]) => !flags.includes(flag)) };
}

/** Whether one of the call's parameters is read from this file. */
export function readsTable(call: Call, name: string): boolean {
  return valuesOf(call, "param").some((value) => `${value.replace(/^[^=]*=/, "").trim()}:`.startsWith(`@${name}:`));
}

/** The page's folders are flat, so a table that a command names beside `path` is named without the folder. */
export function besideFile(path: string, words: string[]): string[] {
  const folder = path.slice(0, path.lastIndexOf("/") + 1);
  return words.map((word) => word.replace(`=@${folder}`, "=@"));
}
