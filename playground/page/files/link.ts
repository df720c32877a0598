// Files in the fragment of a link, which a browser sends to no server.

import { fromCharacters, toCharacters } from "./bytes";
import { type Bundle, readBundle, writeBundle } from "./format";

export const LINK_PREFIX = "#files=";

/** A short link can unpack to gigabytes. */
const MOST_BYTES = 2 << 20;
const TOO_LARGE = `it holds more than ${MOST_BYTES >> 20} MB`;

export async function toFragment(bundle: Bundle): Promise<string> {
  const plain = new Blob([writeBundle(bundle)]);
  if (plain.size > MOST_BYTES) throw new Error(TOO_LARGE);
  // This format ends in a checksum, so a link that was cut short is not taken for a shorter file.
  const packed = await new Response(plain.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(toCharacters(new Uint8Array(packed)));
  return LINK_PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function fromFragment(fragment: string): Promise<Bundle> {
  let [size, text] = [0, ""];
  const limiter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.length;
      if (size > MOST_BYTES) controller.error();
      else controller.enqueue(chunk);
    },
  });
  try {
    const packed = fromCharacters(atob(fragment.slice(LINK_PREFIX.length).replaceAll("-", "+").replaceAll("_", "/")));
    const plain = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
    text = await new Response(plain.pipeThrough(limiter)).text();
  } catch {
    throw new Error(size > MOST_BYTES ? TOO_LARGE : "it is damaged, or was cut short");
  }
  return readBundle(text);
}
