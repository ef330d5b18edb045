import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

/** How many mutated and how many pumped inputs each target gets. */
export interface Plan {
  readonly targets: readonly string[];
  readonly seed: number;
  readonly cases: number;
  readonly pumps: number;
}

/** A case that begins, its outcome, or a find. Of a pumped input, every second part is repeated. */
export interface Note {
  readonly target?: string;
  readonly input?: string | readonly string[];
  readonly outcome?: string;
  readonly fault?: string;
}

const HEAP_MEGABYTES = 512;
/** The longest that one case may take, in milliseconds. It is long enough for a loaded machine. */
const PATIENCE = 50_000;
const CHILD = fileURLToPath(new URL("./child.ts", import.meta.url));

/** Runs a plan in a process with a cap on its heap and on the time of each case. */
export async function supervise(plan: Plan) {
  const folder = mkdtempSync(join(tmpdir(), "toolips-fuzz-"));
  const flags = [`--max-old-space-size=${HEAP_MEGABYTES}`, "--import", "tsx"];
  const child = spawn(process.execPath, [...flags, CHILD, JSON.stringify(plan), folder], {
    stdio: ["ignore", "inherit", "inherit", "pipe"],
  });
  const watchdog = setTimeout(() => child.kill("SIGKILL"), PATIENCE);
  const ended = once(child, "close");
  const finds: Note[] = [];
  const counts = Object.fromEntries(
    plan.targets.map((name) => [name, { accepted: 0, refused: 0, pumped: 0 }]),
  );
  let current: Note = {};
  for await (const line of createInterface({ input: child.stdio[3] })) {
    const note: Note = JSON.parse(line);
    watchdog.refresh();
    if (note.fault) finds.push(note);
    else if (note.outcome) counts[note.target][note.outcome]++;
    else current = note;
  }
  const [code, signal] = await ended;
  clearTimeout(watchdog);
  rmSync(folder, { recursive: true, force: true });
  if (code !== 0)
    finds.push({ ...current, fault: child.killed ? "It hung." : `It crashed (${signal ?? code}).` });
  return { finds, counts };
}
