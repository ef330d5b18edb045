// npm run fuzz -- [TARGET…] [--seed N] [--cases 3000] [--pumps 500]
import { parseArgs } from "node:util";
import { supervise } from "./supervise.ts";
import { TARGETS } from "./targets.ts";

const flag = (value: number) => ({ type: "string", default: `${value}` }) as const;
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seed: flag(Date.now() % 1e6), cases: flag(3000), pumps: flag(500) },
});
const [seed, cases, pumps] = [values.seed, values.cases, values.pumps].map(Number);
const names = Object.keys(TARGETS);
if (![seed, cases, pumps].every(Number.isInteger) || !positionals.every((name) => names.includes(name))) {
  console.error(`--seed, --cases and --pumps take whole numbers. The targets are: ${names.join(", ")}.`);
  process.exit(2);
}

console.log(`--seed ${seed} --cases ${cases} --pumps ${pumps}`);
for (const name of positionals.length > 0 ? positionals : names) {
  const { finds, counts } = await supervise({ targets: [name], seed, cases, pumps });
  const { accepted, refused, pumped } = counts[name];
  console.log(
    `${name.padEnd(14)}${accepted} accepted, ${refused} refused, ${pumped} pumped, ${finds.length} finds`,
  );
  for (const { fault, input } of finds) console.log(`  ${fault}\n    ${JSON.stringify(input)}`);
  if (finds.length > 0) process.exitCode = 1;
}
