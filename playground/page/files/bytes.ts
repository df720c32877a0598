// Between bytes and the contents of a file.

import type { Contents } from "../checker/protocol";

export function toCharacters(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
}

export function fromCharacters(characters: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(characters, (character) => character.charCodeAt(0));
}

/** What is not UTF-8 is kept as it is, for the checker to decode or to refuse. */
export function decode(bytes: Uint8Array): Contents {
  try {
    return { text: new TextDecoder("utf-8", { fatal: true }).decode(bytes) };
  } catch {
    return { bytes: toCharacters(bytes) };
  }
}

export function toBlob(contents: Contents): Blob {
  return new Blob(["text" in contents ? contents.text : fromCharacters(contents.bytes)]);
}
