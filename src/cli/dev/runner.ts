// The program of the process that runs one version of the app under `toolips dev`.

import { channel } from "node:diagnostics_channel";
import { createRequire, register } from "node:module";
import type { Socket } from "node:net";
import { fileURLToPath } from "node:url";
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import { ignore } from "../../base/promises.ts";
import type { Problem } from "../../browser/dev/status.ts";
import { onFileRead } from "../../interpolate/files/disk.ts";
import { developAssets } from "../../server/assets/builds.ts";
import { HttpError, route, Server } from "../../server/index.ts";
import { checkSkippedViews } from "../../session/views/skip-check.ts";
import { untoldAddresses } from "../addresses.ts";
import { allowTypeScript } from "../app-file.ts";
import { problemOf } from "../problem.ts";
import { DevTools } from "./dev-tools.ts";
import { Hints } from "./hints.ts";
import type { Import } from "./import-hook.ts";
import { Intake } from "./intake.ts";
import { onJobFile } from "./job-files.ts";
import type { FromRunner, ToRunner, Wrapped } from "./messages.ts";

const tools = new DevTools();
const intake = new Intake((number) => tell(["taken", number]));
const { port1: imports, port2 } = new MessageChannel();
/** A channel that nothing refers to may be collected, with its subscribers. */
const mounts = channel("toolips:mount");
const folders = channel("toolips:folder");
let server: Server | undefined;

function tell(message: FromRunner, then?: () => void): void {
  process.send?.({ toolipsDev: message }, undefined, undefined, () => then?.());
}

function noteImport([url, since]: Import): void {
  if (url.startsWith("file:")) tell(["uses", fileURLToPath(url), since]);
}

async function load(app: string, basePath: string): Promise<void> {
  const began = Date.now();
  try {
    server = new Server(await import(app), { basePath });
  } finally {
    for (let entry = receiveMessageOnPort(imports); entry; entry = receiveMessageOnPort(imports))
      noteImport(entry.message);
    // In a package that is not of type "module", TypeScript files are loaded by `require`.
    for (const path of Object.keys(createRequire(import.meta.url).cache)) tell(["uses", path, began]);
  }
  tell(["loaded"]);
}

async function serve(basePath: string, problem: Problem | null): Promise<void> {
  const unavailable = (): never => {
    throw new HttpError(500, "The app could not be loaded.");
  };
  const running =
    server ?? new Server({ root: route("/", unavailable), rest: route("/*", unavailable) }, { basePath });
  server = running;
  // Before the start, so that the script is served ahead of the check that a LocalGuard adds then.
  await running.extensions.add(tools);
  await running.ready();
  await running.extensions.add(new Hints());
  if (problem) tools.show(problem);
  intake.leadTo(running);
  tell(["serving", running.routes.size > 0, untoldAddresses(running)]);
}

async function obey(message: ToRunner, socket: Socket | undefined): Promise<void> {
  if (message[0] === "load") await load(message[1], message[2]);
  else if (message[0] === "serve") await serve(message[1], message[2]);
  else if (message[0] === "connection" && socket) intake.add(socket, message[1]);
  else if (message[0] === "problem") tools.show(message[1]);
  else if (message[0] === "changed") tools.refresh(message[1]);
  else if (message[0] === "stop") {
    intake.release();
    await server?.stop({ deadline: 200 });
    // Once this is sent, so is all that the Session has saved.
    tell(["ready"], () => process.exit());
  }
}

function die(error: unknown): void {
  intake.release();
  tell(["failed", problemOf(error)], () => process.exit(1));
}

checkSkippedViews();
await allowTypeScript();
const hook = `./import-hook${import.meta.url.slice(-3)}`;
register(hook, import.meta.url, { data: { port: port2 }, transferList: [port2] });
imports.on("message", noteImport);
onFileRead((path) => tell(["uses", path, Date.now()]));
onJobFile((path, since) => tell(["uses", path, since]));
developAssets((path, since) => tell(["uses", path, since]));
folders.subscribe((path) => tell(["uses", path as string, Date.now()]));
mounts.subscribe((file) => tell(["served", ...(file as [path: string, address: string])]));

process.on("message", (wrapped: Wrapped<ToRunner> | null, socket) => {
  if (wrapped?.toolipsDev) obey(wrapped.toolipsDev, socket as Socket | undefined).catch(die);
});
process.on("uncaughtException", die).on("disconnect", () => process.exit());
// A terminal sends this to the whole group, and the supervisor acts on it.
process.on("SIGINT", ignore);
tell(["ready"]);
