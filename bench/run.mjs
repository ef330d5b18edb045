// The benchmarks: `npm run bench [group…]`. docs/performance.md says what each group measures.
import { availableParallelism, cpus, loadavg } from "node:os";
import { parseArgs } from "node:util";
import { buildPackage, installPeers } from "./harness/prepare.mjs";

const USUAL = [
  "render",
  "http",
  "live",
  "updates",
  "views",
  "heap",
  "growth",
  "browser",
  "startup",
  "streaming",
  "deferred",
  "jobs",
  "site",
];
/** `capacity` needs Redis, so it runs only when it is named. */
const GROUPS = [...USUAL, "capacity"];

const { positionals } = parseArgs({ allowPositionals: true });
const unknown = positionals.find((name) => !GROUPS.includes(name));
if (unknown !== undefined) {
  console.error(`There is no group named ${unknown}. Choose from: ${GROUPS.join(", ")}.`);
  process.exit(2);
}

installPeers();
await buildPackage();
console.log(`Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
for (const name of positionals.length > 0 ? positionals : USUAL) {
  console.log(`\n## ${name} (load average ${loadavg()[0].toFixed(1)})`);
  await (await import(`./${name}/index.mjs`)).run();
}
