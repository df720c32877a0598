// Ways to fill in the form of a call.

import { besideFile, parseCall, valuesOf, without } from "../checker/call";
import type { Call, Signature, Survey } from "../checker/protocol";
import type { Service } from "../checker/service";

const MOST_COMMANDS = 20;

/** The `hae run` commands in a file's comments, as the examples have them. */
export async function callsInComments(text: string, service: Service): Promise<Call[]> {
  const lines = [...text.matchAll(/^\/\/ +hae run (.{1,10000})$/gm)].slice(0, MOST_COMMANDS);
  const replies = await Promise.all(lines.map(([, line = ""]) => service.ask("split", { line })));
  return replies.flatMap((reply) => {
    const [path, theorem, ...words] = reply.ok ? reply.value : [];
    return path && theorem ? [parseCall(theorem, besideFile(path, words))] : [];
  });
}

function sequences(signature: Signature): Signature["parameters"] {
  return signature.parameters.filter(({ sort }) => /^Nat -> (Nat|Int)$/.test(sort));
}

/** Two sequences of integers are taken for points, and any others get a graph each. */
export function withPlots(call: Call, signature: Signature): Call {
  const plotted = sequences(signature).filter(({ name }) => !valuesOf(call, "learn").includes(name));
  const arePoints = plotted.length === 2 && plotted.every(({ sort }) => sort.endsWith("Int"));
  const names = plotted.map(({ name }) => name);
  const plots = valuesOf(call, "plot").length > 0 ? [] : arePoints ? [names.join(",")] : names;
  return { ...call, flags: [...call.flags, ...plots.map((plot): [string, string] => ["plot", plot])] };
}

/** For each parameter that the table evidently means, its value. */
export function bindings(signature: Signature, file: string, { columns }: Survey): [string, string][] {
  const names = signature.parameters.filter(({ takesTable }) => takesTable).map(({ name }) => name);
  const named = names.filter((name) => columns.includes(name));
  if (named.length > 0) return named.map((name) => [name, `@${file}:${name}`]);
  const isOneEach = names.length === columns.length && sequences(signature).length === columns.length;
  if (isOneEach) return names.map((name, index) => [name, `@${file}:${columns[index] ?? ""}`]);
  return names.length === 1 ? names.map((name) => [name, `@${file}`]) : [];
}

export function parameterValues(call: Call): Map<string, string> {
  const pairs = valuesOf(call, "param").map((text) => /^([^=]*)=?(.*)$/s.exec(text) ?? []);
  return new Map(pairs.map(([, name = "", value = ""]) => [name.trim(), value]));
}

export function withParameters(call: Call, values: [string, string][]): Call {
  const all = [...new Map([...parameterValues(call), ...values])].filter(([, value]) => value.trim());
  const flags = all.map(([name, value]): [string, string] => ["param", `${name}=${value}`]);
  return { ...call, flags: [...flags, ...without(call, "param").flags] };
}
