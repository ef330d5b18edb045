import { describe, ToolipsError } from "../base/error.ts";
import { type Extension, type ExtensionClass, isExtension } from "./extension.ts";
import type { Server } from "./server.ts";

const hookNames = [
  "onRequest",
  "carrierFor",
  "writerFor",
  "onRender",
  "onResponse",
  "onDrain",
  "onError",
  "onWarning",
  "onNotice",
  "onUpgrade",
] as const;
type Hooks = Record<(typeof hookNames)[number], readonly Extension[]>;

/**
 * A server's extensions, in the order in which their hooks run. Changes take effect at once.
 *
 * @example
 * await server.extensions.add(new Logger());
 */
export class ExtensionSet implements Iterable<Extension> {
  /** @internal The extensions that have each hook, so that a request visits no others. */
  hooks: Hooks;
  /** @internal Set while an extension added to a running server starts. Never rejects. */
  starting: Promise<unknown> | undefined;
  readonly #server: Server;
  readonly #started = new Set<Extension>();
  #list: readonly Extension[];
  #running = false;

  /** @internal */
  constructor(server: Server, extensions: readonly Extension[]) {
    this.#server = server;
    this.#list = extensions;
    this.hooks = hooksOf(extensions);
  }

  get size(): number {
    return this.#list.length;
  }

  [Symbol.iterator](): Iterator<Extension> {
    return this.#list[Symbol.iterator]();
  }

  /** The first extension of a class. */
  get<T extends Extension>(kind: ExtensionClass<T>): T | undefined {
    return this.#list.find((extension): extension is T => extension instanceof kind);
  }

  /** Whether this extension, or one of this class, is loaded. */
  has(which: Extension | ExtensionClass): boolean {
    return this.#find(which) !== undefined;
  }

  /** Adds an extension, in place of one of the same class unless it `serves`. Resolves once it has started. */
  add(extension: Extension): Promise<void> {
    if (!isExtension(extension)) {
      throw new ToolipsError(
        "NOT_AN_EXTENSION",
        `extensions.add got ${describe(extension)}. Pass an instance of a class that extends Extension.`,
      );
    }
    if (this.#list.includes(extension)) return Promise.resolve();
    const old = extension.serves
      ? undefined
      : this.#list.find((e) => e.constructor === extension.constructor);
    this.#use(old ? this.#list.map((e) => (e === old ? extension : e)) : [...this.#list, extension]);
    if (old) void this.#stop(old);
    if (!this.#running) return Promise.resolve();

    const started = this.#start(extension);
    const reported = started.catch((error) => {
      this.delete(extension);
      this.#server.report(error);
    });
    const starting = Promise.all([this.starting, reported]).then(() => {
      if (this.starting === starting) this.starting = undefined;
    });
    this.starting = starting;
    return started;
  }

  /** Removes an extension and runs its `onStop`. Returns whether there was one. */
  delete(which: Extension | ExtensionClass): boolean {
    const found = this.#find(which);
    if (!found) return false;
    this.#use(this.#list.filter((extension) => extension !== found));
    void this.#stop(found);
    return true;
  }

  /** @internal */
  async startAll(): Promise<void> {
    // An onStart may add extensions, so the list is searched afresh each time.
    for (;;) {
      const next = this.#list.find((extension) => !this.#started.has(extension));
      if (!next) break;
      await this.#start(next);
    }
    this.#running = true;
  }

  /** @internal */
  async stopAll(): Promise<void> {
    this.#running = false;
    for (const extension of this.#list.toReversed()) await this.#stop(extension);
  }

  async #start(extension: Extension): Promise<void> {
    await extension.onStart?.(this.#server);
    this.#started.add(extension);
    if (!this.#list.includes(extension)) await this.#stop(extension);
  }

  async #stop(extension: Extension): Promise<void> {
    try {
      if (this.#started.delete(extension)) await extension.onStop?.(this.#server);
    } catch (error) {
      this.#server.report(error);
    }
  }

  #find(which: Extension | ExtensionClass): Extension | undefined {
    return typeof which === "function" ? this.get(which) : this.#list.find((e) => e === which);
  }

  #use(list: readonly Extension[]): void {
    this.#list = list;
    this.hooks = hooksOf(list);
  }
}

function hooksOf(list: readonly Extension[]): Hooks {
  const hooks = {} as Hooks;
  for (const name of hookNames) hooks[name] = list.filter((extension) => extension[name]);
  return hooks;
}
