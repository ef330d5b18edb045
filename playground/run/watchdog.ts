// A thread in a sketch's process. When the main thread stops beating, it notes where that thread is and
// ends the process, so an endless loop shows with its line and cannot outlive the playground.
import { writeFileSync } from "node:fs";
import { Session } from "node:inspector";
import { workerData } from "node:worker_threads";

const { pulse, limit, report } = workerData as { pulse: Int32Array; limit: number; report: string };
const PERIOD = 250;
/** How long the debugger may stay silent, in milliseconds. A thread that waits in native code never pauses. */
const PATIENCE = 5000;

function end(stack: string): void {
  try {
    writeFileSync(report, stack);
  } finally {
    process.kill(process.pid, "SIGKILL");
  }
}

function inspect(): void {
  const giveUp = setTimeout(() => end(""), PATIENCE);
  const urls = new Map<string, string>();
  const session = new Session();
  session.connectToMainThread();
  session.on("Debugger.scriptParsed", ({ params }) => {
    urls.set(params.scriptId, params.url);
    giveUp.refresh();
  });
  session.on("Debugger.paused", ({ params }) => {
    const places = params.callFrames.map(
      ({ location: { scriptId, lineNumber, columnNumber = 0 } }) =>
        `at ${urls.get(scriptId)}:${lineNumber + 1}:${columnNumber + 1}`,
    );
    end(places.join("\n"));
  });
  session.post("Debugger.enable", () => session.post("Debugger.pause"));
}

// Silent rounds are counted, not timed, so a machine that slept is not taken for a loop.
let silent = 0;
const timer = setInterval(() => {
  silent = Atomics.exchange(pulse, 0, 0) === 0 ? silent + 1 : 0;
  if (silent * PERIOD < limit) return;
  clearInterval(timer);
  inspect();
}, PERIOD);
