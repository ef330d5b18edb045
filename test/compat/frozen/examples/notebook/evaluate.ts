// The kernel's process. Cells run as in a browser's console: they share their variables, may declare them
// again, may await, and give their last value.
import { type Runtime, Session } from "node:inspector/promises";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { format, inspect } from "node:util";
import { Worker } from "node:worker_threads";
import * as toolips from "toolips";
import * as charts from "./charts.ts";
import type { Output } from "./kernel.ts";

const MOST_TEXT = 20_000;
const MOST_HTML = 2_000_000;

const inspector = new Session();
const box: { value?: unknown } = {};
let log = "";
let queue = Promise.resolve();

function write(...values: unknown[]): void {
  if (log.length < MOST_TEXT) log += `${format(...values)}\n`;
}

function clipped(text: string): string {
  return text.length > MOST_TEXT ? `${text.slice(0, MOST_TEXT)}…` : text;
}

function shown(value: unknown): Output {
  if (value === undefined) return {};
  const parts = Array.isArray(value) && value.length > 0 ? value : [value];
  if (!parts.every(toolips.isServable)) return { text: clipped(inspect(value, { depth: 4 })) };
  // Only a whole document is given the CSS that its Components carry.
  const page = toolips.render(toolips.htmlDocument({}, parts));
  const [, head = "", body = ""] = /<head>(.*?)<\/head><body[^>]*>(.*)<\/body>/s.exec(page) ?? [];
  const styles = [...head.matchAll(/<style[^>]*>(.*?<\/style>)/gs)].map(([, rest]) => `<style>${rest}`);
  const html = styles.join("") + body;
  return html.length > MOST_HTML ? { error: `The output is over ${MOST_HTML} characters.` } : { html };
}

async function evaluate(expression: string): Promise<Output> {
  const request = { expression: `${expression}\n//# sourceURL=cell`, replMode: true, objectGroup: "cell" };
  const { result, exceptionDetails: failure } = await inspector.post(
    "Runtime.evaluate",
    request as Runtime.EvaluateParameterType,
  );
  // The inspector gives a description of the value. Passing that back to it yields the value itself.
  const { result: remoteBox } = await inspector.post("Runtime.evaluate", {
    expression: "globalThis[Symbol.for('box')]",
  });
  await inspector.post("Runtime.callFunctionOn", {
    objectId: remoteBox.objectId,
    functionDeclaration: "function (value) { this.value = value; }",
    arguments: [failure?.exception ?? result],
  });
  await inspector.post("Runtime.releaseObjectGroup", { objectGroup: "cell" });
  if (!failure) return shown(await box.value);
  const error = box.value;
  const stack = error instanceof Error ? `${error.stack}` : "";
  const line = /\bcell:(\d+)/.exec(stack)?.[1] ?? failure.lineNumber + 1;
  return { error: clipped(`Line ${line}: ${error instanceof Error ? error : inspect(error)}`) };
}

inspector.connect();
Object.assign(globalThis, toolips, charts, {
  require: createRequire(resolve("cell.js")),
  [Symbol.for("box")]: box,
});
Object.assign(console, { log: write, info: write, warn: write, error: write });

process.on("message", (source: string) => {
  queue = queue.then(async () => {
    const output = await evaluate(source).catch((error) => ({ error: `${error}` }));
    process.send?.({ ...output, log: clipped(log.trimEnd()) });
    log = "";
  });
});
// An error in a timer shows with the next cell, and costs no variables.
process.on("uncaughtException", (error) => write(`Uncaught ${error}`));
process.on("disconnect", () => process.exit());

// A cell that loops would never hear of the disconnect, so a thread ends the process once its parent is gone.
const watch = `setInterval(() => {
  try { process.kill(${process.ppid}, 0); } catch { process.kill(process.pid, "SIGKILL"); }
}, 1000);`;
new Worker(watch, { eval: true, execArgv: [] }).unref();
