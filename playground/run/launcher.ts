import { fork } from "node:child_process";
import { mkdtempSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { ToolipsError } from "toolips";
import { moduleFile } from "../places.ts";
import { linkPackage } from "./packages.ts";
import { randomName } from "./random-name.ts";
import { SketchProcess } from "./sketch-process.ts";

const MOST_HEAP_MB = 1024;
/** The next spare starts this much later, so that it does not slow the sketch that took the last one. */
const REFILL_DELAY = 150;

/** Starts the processes that sketches run in. One always waits with the toolkit loaded, so an edit shows quickly. */
export class Launcher {
  /** A temporary folder, for builds. */
  readonly folder: string = realpathSync(mkdtempSync(join(tmpdir(), "toolips-playground-")));
  readonly #watchdog = join(this.folder, "watchdog.mjs");
  readonly #environment: NodeJS.ProcessEnv;
  readonly #running = new Set<SketchProcess>();
  #spare: SketchProcess | undefined;
  #stopped = false;

  /** `dataFolder` is where sketches may keep files. */
  constructor(dataFolder: string) {
    this.#environment = {
      ...process.env,
      TOOLIPS_PARENT_STORE: "1",
      TOOLIPS_COOKIE_NAME: "toolips-preview",
      TOOLIPS_TOKEN: randomName(),
      TOOLIPS_SECRET: process.env.TOOLIPS_SECRET || randomName(),
      DATA_DIR: dataFolder,
      NO_COLOR: "1",
      FORCE_COLOR: undefined,
    };
    const { code } = transformSync(readFileSync(moduleFile("run/watchdog"), "utf8"), { loader: "ts" });
    writeFileSync(this.#watchdog, code);
    writeFileSync(join(this.folder, "package.json"), '{ "type": "module" }');
    linkPackage("toolips", this.folder);
    this.#refill();
  }

  /** Waits for the spare. If it is no longer `wanted` by then, it is left for the next caller. */
  take(): Promise<SketchProcess>;
  take(wanted: () => boolean): Promise<SketchProcess | undefined>;
  async take(wanted = (): boolean => true): Promise<SketchProcess | undefined> {
    while (wanted()) {
      const spare = this.#refill();
      if (!spare) throw new ToolipsError("STOPPED", "The playground has stopped.");
      await spare.warm;
      if (spare !== this.#spare || !wanted()) continue;
      this.#spare = undefined;
      setTimeout(() => this.#refill(), REFILL_DELAY).unref();
      return spare;
    }
    return undefined;
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    this.#spare = undefined;
    await Promise.all([...this.#running].map((each) => each.kill()));
    await rm(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  #refill(): SketchProcess | undefined {
    if ((this.#spare && !this.#spare.isLost) || this.#stopped) return this.#spare;
    const stuckReport = join(this.folder, `stuck-${randomName()}`);
    const child = fork(moduleFile("run/child"), [this.#watchdog, stuckReport], {
      env: this.#environment,
      execArgv: [`--max-old-space-size=${MOST_HEAP_MB}`],
      stdio: ["ignore", "pipe", "pipe", "ipc"],
    });
    const spare = new SketchProcess(child, stuckReport);
    this.#running.add(spare);
    void spare.ended.then(() => this.#running.delete(spare));
    this.#spare = spare;
    return spare;
  }
}
