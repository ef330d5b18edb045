// Runs before each file of the quick tier, and fails a test that starts a process, as a browser is too.
import childProcess from "node:child_process";
import { syncBuiltinESMExports } from "node:module";
import { afterAll, afterEach } from "vitest";
import { MARK } from "./tiers.ts";

const refusals: Error[] = [];

function refuse(): never {
  const error = new Error(
    `A test in the quick tier may not start a process. Add the line "${MARK}" to its file.`,
  );
  refusals.push(error);
  throw error;
}

// Every asynchronous way to start one ends in this method.
Object.assign(childProcess.ChildProcess.prototype, { spawn: refuse });
Object.assign(childProcess, { spawnSync: refuse, execSync: refuse, execFileSync: refuse });
syncBuiltinESMExports();

/** The code under test may have caught the error. */
function report() {
  const [first] = refusals.splice(0);
  if (first) throw first;
}

afterEach(report);
afterAll(report);
