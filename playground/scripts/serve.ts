// Serves the site until Ctrl-C.

import { serve } from "./server";

const { address } = await serve(process.env.PORT ? Number(process.env.PORT) : undefined);
console.log(`Open ${address} in a browser. Ctrl-C ends this.`);
