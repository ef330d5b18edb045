// What `npm start` runs in a checkout.
import { parseArgs } from "node:util";
import { startPlayground } from "./index.ts";

try {
  const { port, dir } = parseArgs({ options: { port: { type: "string" }, dir: { type: "string" } } }).values;
  const playground = await startPlayground({ port: port === undefined ? undefined : Number(port), dir });
  console.log(`The toolips playground is at ${playground.url}`);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, playground.stop);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
