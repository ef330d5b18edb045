import { MemoryStore } from "toolips";
import type { Files } from "../files.ts";
import { Build } from "./build.ts";
import { Front } from "./front.ts";
import type { Launcher } from "./launcher.ts";
import type { Problem } from "./messages.ts";
import type { Observer, Served, SketchProcess } from "./sketch-process.ts";

const PHONE = {
  "user-agent":
    "Mozilla/5.0 (Linux; Android 15; Pixel 9) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Mobile Safari/537.36",
  "sec-ch-ua-mobile": "?1",
};

/** Runs one version of a sketch after another. A version is shown only once it has loaded and rendered. */
export class Preview {
  readonly #launcher: Launcher;
  readonly #observer: Observer;
  /** It outlives each process, and with it `page.state`. */
  readonly #store = new MemoryStore();
  readonly #desktop: Front;
  readonly #phone: Front;
  readonly #opened: Promise<unknown>;
  #shown: SketchProcess | undefined;
  #loading: SketchProcess | undefined;
  #turn = 0;

  constructor(launcher: Launcher, observer: Observer, parent: string, frameScript: string) {
    this.#launcher = launcher;
    this.#observer = observer;
    this.#desktop = new Front(parent, frameScript, {});
    this.#phone = new Front(parent, frameScript, PHONE);
    this.#opened = Promise.all([this.#desktop.open(), this.#phone.open()]);
  }

  /** A frame cannot choose its User-Agent, so the phone has a port of its own. */
  port(phone: boolean): string {
    return (phone ? this.#phone : this.#desktop).port;
  }

  /** Gives nothing if a later call has taken over. */
  async run(files: Files, path: string, phone: boolean): Promise<Served | Problem | undefined> {
    const turn = ++this.#turn;
    const isLatest = (): boolean => turn === this.#turn;
    void this.#loading?.kill();
    const [build] = await Promise.all([Build.of(files, this.#launcher.folder), this.#opened]);
    const next = build.problem ? undefined : await this.#launcher.take(isLatest);
    if (!next) {
      build.remove();
      return isLatest() ? build.problem : undefined;
    }
    this.#loading = next;
    const options = { path, headers: phone ? PHONE : {}, store: this.#store, observer: this.#observer };
    const outcome = await next.serve(build, options);
    if (!isLatest()) return void next.kill();
    this.#loading = undefined;
    if ("url" in outcome) this.#show(next, outcome.url);
    return outcome;
  }

  /** Ends whatever is running. */
  clear(): void {
    this.#turn++;
    void this.#loading?.kill();
    this.#show(undefined, undefined);
  }

  async close(): Promise<void> {
    this.clear();
    await this.#opened;
    await Promise.all([this.#desktop.close(), this.#phone.close()]);
  }

  #show(next: SketchProcess | undefined, url: string | undefined): void {
    for (const front of [this.#desktop, this.#phone]) front.lead(url);
    // A page's state is saved before each answer, so nothing needs a gentler end.
    void this.#shown?.kill();
    this.#shown = next;
    // Its port is free for any other program once it has ended.
    void next?.ended.then(() => this.#shown === next && this.#show(undefined, undefined));
  }
}
