// The two formats that outlive a visit: a file in the browser's storage, and the files of a link.
//
// `test/fixtures/` has a sample of each version, which every later playground must read.

import * as schema from "valibot";
import type { Call, Contents } from "../checker/protocol";

const VERSION = 1;

export interface Entry {
  contents: Contents;
  /** How the form was last filled in for each theorem, the latest first. */
  calls: Call[];
}

/** Files by name. The first is the one to open. */
export type Bundle = [string, Entry][];

const Name = schema.pipe(schema.string(), schema.regex(/^[^\p{C}/\\]{1,200}$/u));

const EntryFields = {
  contents: schema.union([
    schema.strictObject({ text: schema.string() }),
    schema.strictObject({ bytes: schema.string() }),
  ]),
  calls: schema.array(
    schema.object({
      theorem: schema.string(),
      arguments: schema.array(schema.string()),
      flags: schema.array(schema.strictTuple([schema.string(), schema.string()])),
    }),
  ),
};

const Versioned = schema.object({ version: schema.number() });
const StoredFile = schema.object({ version: schema.literal(VERSION), ...EntryFields });
const Link = schema.object({
  version: schema.literal(VERSION),
  files: schema.pipe(
    schema.array(schema.object({ name: Name, ...EntryFields })),
    schema.minLength(1),
    schema.maxLength(200),
  ),
});

export function writeEntry({ contents, calls }: Entry): string {
  return JSON.stringify({ version: VERSION, contents, calls });
}

export function readEntry(text: string): Entry {
  const { contents, calls } = read(StoredFile, text);
  return { contents, calls };
}

export function writeBundle(bundle: Bundle): string {
  return JSON.stringify({ version: VERSION, files: bundle.map(([name, entry]) => ({ name, ...entry })) });
}

export function readBundle(text: string): Bundle {
  const bundle: Bundle = read(Link, text).files.map(({ name, contents, calls }) => [name, { contents, calls }]);
  if (new Map(bundle).size < bundle.length) throw new Error("it has two files of one name");
  return bundle;
}

/** Throws an error whose message says why the text cannot be read. */
function read<Value>(shape: schema.GenericSchema<Value>, text: string): Value {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new Error("it is damaged");
  }
  if (schema.is(Versioned, value) && value.version > VERSION) throw new Error("a newer playground wrote it");
  const result = schema.safeParse(shape, value);
  if (!result.success) throw new Error("it is damaged");
  return result.output;
}

export function isName(name: string): boolean {
  return schema.is(Name, name);
}

export function isSource(name: string): boolean {
  return name.endsWith(".hae");
}

export function entryOf(text: string): Entry {
  return { contents: { text }, calls: [] };
}

export function textOf({ contents }: Entry): string {
  return "text" in contents ? contents.text : contents.bytes;
}
