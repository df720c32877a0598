// The module as a command, for runners of conformance cases: `node hae.mjs check FILE --json`.

import { perform } from "./command";
import { loadInstance } from "./module";

const [instance, words] = [await loadInstance(), process.argv.slice(2)];
const { status, json } = await perform((request) => Promise.resolve(instance.answer(request)), ".", words);
console.log(words.includes("--json") || !("value" in json) ? JSON.stringify(json) : json.value);
process.exitCode = status;
