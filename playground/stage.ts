import type { ComponentModifier, Page } from "toolips";
import type { Files } from "./files.ts";
import { FRAME_PATH } from "./run/front.ts";
import type { Problem } from "./run/messages.ts";
import { Preview } from "./run/preview.ts";
import { randomName } from "./run/random-name.ts";
import { Transcript } from "./transcript.ts";
import type { Services } from "./workbench.ts";

/** One preview frame. A new `key` makes the browser load it afresh. */
export interface Frame {
  key: string;
  src: string;
}

export type Pane = "Views" | "Messages" | "HTML" | "Logs";

/** What a sketch does is shown at most this often, in milliseconds. */
const REDRAW_PAUSE = 60;

/** The running side of a playground page: its previews, its last problem, and the panes below them. */
export class Stage {
  readonly settings: { phone: boolean; twin: boolean; pane: Pane; path: string };
  readonly transcript: Transcript = new Transcript(() => this.#changed());
  status: "Starting" | "Updating" | "Running" | "Last good version" | "Stopped" = "Starting";
  /** How long the last version took to compile and load, in milliseconds. */
  took = 0;
  problem: Problem | undefined;
  frames: Frame[] = [];
  /** Brings the page up to date. The layout sets it. */
  redraw: (cm: ComponentModifier) => void = () => {};
  readonly #services: Services;
  readonly #page: Page;
  readonly #files: () => Files;
  #preview: Preview | undefined;
  #isServing = false;
  #isDue = false;

  constructor(services: Services, page: Page, files: () => Files) {
    this.#services = services;
    this.#page = page;
    this.#files = files;
    this.settings = { phone: false, twin: false, pane: "Messages", path: "/" };
    page.onClose(() => this.#preview?.close());
  }

  begin(): void {
    if (!this.#preview) this.run();
  }

  /** Runs the files as they are now. Open pages keep their state. */
  run(): void {
    if (this.frames.length > 0) this.status = "Updating";
    this.#run().catch((error: Error) => this.#fail({ message: error.message }));
  }

  /** Starts over, with a new process and new pages. */
  restart(path = this.settings.path): void {
    this.#preview?.clear();
    this.transcript.clear();
    this.settings.path = path;
    [this.frames, this.problem, this.status, this.#isServing] = [[], undefined, "Starting", false];
    this.run();
  }

  /** Changes how the sketch is shown. A second frame comes and goes without disturbing the first. */
  arrange(change: { phone?: boolean; twin?: boolean; path?: string }): void {
    Object.assign(this.settings, change);
    if (this.frames.length > 0) this.#frame(change.twin === undefined ? [] : this.frames);
  }

  async #run(): Promise<void> {
    const began = performance.now();
    this.#preview ??= this.#open();
    const outcome = await this.#preview.run(this.#files(), this.settings.path, this.settings.phone);
    if (outcome === undefined) return;
    if ("message" in outcome) return this.#fail(outcome);
    this.took = Math.round(performance.now() - began);
    [this.status, this.problem, this.#isServing] = ["Running", undefined, true];
    if (!outcome.live) this.transcript.pages = [];
    const isFirst = this.frames.length === 0;
    if (isFirst || outcome.path !== this.settings.path) {
      this.settings.path = outcome.path;
      this.#frame([]);
    }
    this.#page.update((cm) => this.redraw(isFirst ? cm : cm.emit("preview:refresh", outcome.live)));
  }

  #open(): Preview {
    const { launcher, assets } = this.#services;
    const { log, html, socket, views } = this.transcript;
    const problem = (found: Problem, ended: boolean): void => {
      if (ended) [this.#isServing, this.transcript.pages] = [false, []];
      this.#fail(found, this.#isServing ? this.status : "Stopped");
    };
    return new Preview(
      launcher,
      { log, html, socket, views, problem },
      this.#page.url.origin,
      assets["frame.js"],
    );
  }

  #fail(problem: Problem, status: Stage["status"] = this.#isServing ? "Last good version" : "Stopped"): void {
    [this.problem, this.status] = [problem, status];
    this.#changed();
  }

  #frame(kept: Frame[]): void {
    const { phone, twin, path } = this.settings;
    const origin = `http://${this.#page.url.hostname}:${this.#preview?.port(phone)}`;
    const src = `${origin}${FRAME_PATH}?${new URLSearchParams({ path })}`;
    this.frames = Array.from({ length: twin ? 2 : 1 }, (_, at) => kept[at] ?? { key: randomName(), src });
  }

  #changed(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    this.#page.after(REDRAW_PAUSE, (cm) => {
      this.#isDue = false;
      this.redraw(cm);
    });
  }
}
