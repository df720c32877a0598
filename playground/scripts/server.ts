// A file server for the site, on this computer only.

import { context } from "esbuild";
import { SITE } from "./places";

export interface Server {
  address: string;
  close: () => Promise<void>;
}

/** Without a port, it takes the first free one from 8000. */
export async function serve(port?: number): Promise<Server> {
  const server = await context({});
  const served = await server.serve({ servedir: SITE, host: "127.0.0.1", port });
  return { address: `http://127.0.0.1:${served.port}/`, close: () => server.dispose() };
}
