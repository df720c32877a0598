// A worker gets the compiled module first, and then one request at a time.

import { Instance } from "./instance";
import type { Request } from "./protocol";

self.onmessage = (first: MessageEvent<WebAssembly.Module>) => {
  const instance = new Instance(first.data);
  self.onmessage = (next: MessageEvent<Request>) => self.postMessage(instance.answer(next.data));
};
