// Runs the cases of a Plan. Each is announced first, so that the parent can name one that hangs or crashes.
import { writeSync } from "node:fs";
import { limits, ToolipsError } from "toolips";
import { mutated, pumpable, pumped } from "./inputs.ts";
import { Random } from "./random.ts";
import type { Note, Plan } from "./supervise.ts";
import { TARGETS, type Target } from "./targets.ts";

const LARGEST = 64_000;
/** Four times the input takes 4 times as long if the work is linear, and 16 times if it is quadratic. */
const WORST_GROWTH = 10;
/** Times below these, in milliseconds, are mostly noise. */
const [LEAST_SMALL, LEAST_LARGE] = [3, 80];

// Work that grows with size times depth is linear, but would look quadratic until it met this limit.
limits.depth = 64;

const plan: Plan = JSON.parse(process.argv[2]);
// Set only now, so that the loader keeps its cache where it was.
process.env.TMPDIR = process.env.TEMP = process.argv[3];

function tell(note: Note) {
  writeSync(3, `${oneLine(note)}\n`);
}

/** Gives "accepted", "refused", or what went wrong. */
async function outcomeOf(target: Target, input: string): Promise<string | Error> {
  try {
    await target.run(input);
    return "accepted";
  } catch (error) {
    return error instanceof ToolipsError ? "refused" : error;
  }
}

function summaryOf(error: Error) {
  return `${`${error}`.split("\n")[0].slice(0, 150)} ${/^ +(at .*)/m.exec(error.stack)?.[1]}`;
}

/** Cuts ever smaller pieces out of an input for as long as it fails. */
async function shrunk(target: Target, input: string) {
  let text = input;
  for (let size = text.length >> 1; size >= 1; size >>= 1) {
    for (let at = 0; at < text.length; at += size) {
      const shorter = text.slice(0, at) + text.slice(at + size);
      if (typeof (await outcomeOf(target, shorter)) !== "string") [text, at] = [shorter, at - size];
    }
  }
  return text;
}

/** The least CPU time of some tries, which other programs disturb far less than the clock. */
async function timeOf(target: Target, input: string, tries: number) {
  let least = Number.POSITIVE_INFINITY;
  for (let round = 0; round < tries; round++) {
    const before = process.cpuUsage();
    const outcome = await outcomeOf(target, input);
    if (typeof outcome !== "string") throw outcome;
    const { user, system } = process.cpuUsage(before);
    least = Math.min(least, (user + system) / 1000);
  }
  return least;
}

/** Says how the time grows, if it grows too fast. A suspicion is measured again before it counts. */
async function growthOf(target: Target, parts: string[]) {
  const { largest = LARGEST } = target;
  let [small, large] = [0, 0];
  for (const tries of [1, 3]) {
    small = await timeOf(target, pumped(parts, largest / 4), tries);
    if (small < LEAST_SMALL) return undefined;
    large = await timeOf(target, pumped(parts, largest), Math.min(tries, 2));
    if (large < LEAST_LARGE || large < small * WORST_GROWTH) return undefined;
  }
  return `Four times the input took ${Math.round(large)} ms, against ${Math.round(small)} ms.`;
}

for (const name of plan.targets) {
  const target = TARGETS[name];
  const seen = new Set<string>();
  for (let number = 0; number < plan.cases; number++) {
    const input = mutated(target.grammar, new Random(plan.seed, number));
    tell({ target: name, input });
    const outcome = await outcomeOf(target, input);
    if (typeof outcome === "string") tell({ target: name, outcome });
    else if (seen.size < seen.add(summaryOf(outcome)).size)
      tell({ target: name, input: await shrunk(target, input), fault: summaryOf(outcome) });
  }
  for (let number = 0; number < plan.pumps; number++) {
    const input = pumpable(target.grammar, new Random(plan.seed, number, 1));
    tell({ target: name, input });
    const fault = await growthOf(target, input).catch(summaryOf);
    tell(fault ? { target: name, input, fault } : { target: name, outcome: "pumped" });
  }
}
process.exit(0);

/** Newer versions of readline also end a line at U+2028 and U+2029, which JSON leaves as they are. */
function oneLine(value: unknown): string {
  return JSON.stringify(value).replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029");
}
