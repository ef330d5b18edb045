// The program of each worker process.

import { rmdirSync, rmSync } from "node:fs";
import type { Socket } from "node:net";
import { deserialize } from "node:v8";
import { codeOf } from "../../base/error.ts";
import { guarded, ignore } from "../../base/promises.ts";
import { importModule } from "../lifecycle/import-module.ts";
import { Server } from "../server.ts";
import { type Line, type Setup, type ToWorker, unwrap } from "./messages.ts";
import { tellPrimary, Worker } from "./worker.ts";
import { addressOf, listenForRelays } from "./worker-relay.ts";

let worker: Worker | undefined;
let server: Server | undefined;

async function boot(setup: Setup): Promise<void> {
  worker = new Worker(setup);
  const options = deserialize(Buffer.from(setup.options, "base64"));
  const booted = await new Server(await importModule(setup.app), options, worker).listen(options);
  const address = addressOf(setup.folder, setup.id);
  await listenForRelays(address, (socket, arrival) => {
    if (arrival.upgrade && booted.stopping) return false;
    worker?.noteArrival(socket, arrival);
    booted.adopt(socket);
    return true;
  });
  process.on("exit", () => process.connected || tidyAfterPrimary(setup.folder, address));
  server = booted;
  const { onWarning, onNotice } = booted.extensions.hooks;
  worker.begin({ onWarning: onWarning.length > 0, onNotice: onNotice.length > 0 });
}

function log(to: Server, number: number, [hook, message, fields = {}]: Line): void {
  if (hook === "onWarning") to.warn(message);
  for (const extension of hook === "onNotice" ? to.extensions.hooks.onNotice : []) {
    guarded(
      () => extension.onNotice?.(message, fields),
      (error) => to.report(error),
    );
  }
  tellPrimary(["logged", number]);
}

/** A primary that was killed could not remove its folder, so the last worker does. */
function tidyAfterPrimary(folder: string, address: string): void {
  try {
    rmSync(address);
    rmdirSync(folder);
  } catch {
    // Another worker is still there.
  }
}

function fail(error: unknown): void {
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  // By name, since the app may have loaded another copy of toolips.
  const code = (error as Error | undefined)?.name === "ToolipsError" ? codeOf(error) : undefined;
  tellPrimary(["failed", { code, message, stack }], () => process.exit(1));
}

async function stop(deadline?: number): Promise<void> {
  await server?.stop(deadline === undefined ? {} : { deadline });
  // This is sent after all else, so once it has gone nothing is left unsaid.
  tellPrimary(["leaving"], () => process.exit(0));
}

process.on("message", (wrapped, socket) => {
  const message = unwrap<ToWorker>(wrapped);
  if (!message) return;
  worker?.receive(message, socket as Socket | undefined);
  if (message[0] === "setup") boot(message[1]).catch(fail);
  else if (message[0] === "line" && server) log(server, message[1], message[2]);
  else if (message[0] === "stop") void stop(message[1] ?? undefined);
});
// A terminal sends these to every process of the group, and the primary acts on them.
process.on("SIGINT", ignore).on("SIGHUP", ignore);
process.on("SIGTERM", () => void stop());
tellPrimary(["hello"]);
