// One instance of the WebAssembly module. A trap leaves it in no known state, so the next request gets a new one.

import { type Failure, failure, type Reply, type Request, Status } from "./protocol";

/** See `src/exports.rs`. */
interface Exports {
  memory: WebAssembly.Memory;
  resize(length: number): void;
  address(): number;
  length(): number;
  answer(): void;
}

/** A module's memory never shrinks, so an instance that has grown beyond this is let go. */
const MOST_KEPT_BYTES = 256 << 20;

export class Instance {
  private exports?: Exports;

  constructor(private readonly module: WebAssembly.Module) {}

  answer(request: Request): Reply<unknown> {
    try {
      const exports = (this.exports ??= new WebAssembly.Instance(this.module).exports as unknown as Exports);
      const bytes = new TextEncoder().encode(JSON.stringify(request, wellFormed));
      exports.resize(bytes.length);
      buffer(exports).set(bytes);
      exports.answer();
      if (exports.memory.buffer.byteLength > MOST_KEPT_BYTES) this.exports = undefined;
      return JSON.parse(text(exports)) as Reply<unknown>;
    } catch (error) {
      const panic = this.exports && error instanceof WebAssembly.RuntimeError ? text(this.exports) : undefined;
      this.exports = undefined;
      return diagnose(error, panic);
    }
  }
}

/** Rust has no string with half a surrogate pair. The replacement is as long, so offsets stay right. */
function wellFormed(_: string, value: unknown): unknown {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
}

function buffer(exports: Exports): Uint8Array {
  return new Uint8Array(exports.memory.buffer, exports.address(), exports.length());
}

function text(exports: Exports): string {
  return new TextDecoder().decode(buffer(exports));
}

function diagnose(error: unknown, panic: string | undefined): Failure {
  const cause = panic || String(error);
  const help = "this says nothing on whether the claim is true; the installed `hae` has more room";
  if (/call stack|too much recursion/i.test(cause)) {
    const message = "a term, a proof or a computation is nested more deeply than the browser's stack allows";
    return failure(Status.limit, { code: "nesting-limit", message, help });
  }
  // The allocator gives up by a trap with no message.
  const isAbort = panic === "" && /unreachable/i.test(cause);
  if (isAbort || /allocate|out of memory|capacity overflow|string length/i.test(cause)) {
    return failure(Status.limit, { code: "memory-limit", message: "the playground ran out of memory", help });
  }
  const message = `hae has a bug: ${cause}; please report it, with the input that shows it`;
  return failure(Status.bug, { code: "internal", message });
}
