// Builds each declared file once for the process, and knows every built file by its name.
import { statSync } from "node:fs";
import { prebuiltSources } from "./prebuilt.ts";
import { sources } from "./sources.ts";
import type { Built, BuiltFile, Source } from "./terms.ts";

/** Is told of each file that a build has read or looked for, with a time before it did. */
type InputListener = (path: string, since: number) => void;

const builds = new Map<Source, Build>();
/** The files of earlier builds stay, since an open page may still ask for them. */
const files = new Map<string, BuiltFile>();
let running = 0;
let developer: InputListener | undefined;

/** For `toolips dev`: builds readable code with source maps from now on, and tells what to watch. */
export function developAssets(listener: InputListener): void {
  developer = listener;
}

function stampOf(path: string): string {
  try {
    const { size, mtimeMs } = statSync(path);
    return `${size} ${mtimeMs}`;
  } catch {
    return "";
  }
}

/** One attempt at building a Source. Once it has settled, it has either `built` or an `error`. */
export class Build {
  built: Built | undefined;
  error: unknown;
  /** It never rejects. */
  readonly settled: Promise<void>;
  readonly #stamps = new Map<string, string>();

  constructor(source: Source) {
    this.built = source.prebuilt;
    this.settled = this.built ? Promise.resolve() : this.#run(source);
  }

  get pending(): boolean {
    return this.built === undefined && this.error === undefined;
  }

  /** Whether a file that it read has changed since. */
  get outdated(): boolean {
    return !this.pending && [...this.#stamps].some(([path, stamp]) => stampOf(path) !== stamp);
  }

  async #run(source: Source): Promise<void> {
    const since = Date.now();
    const onInput = (path: string, watched = true): void => {
      if (!this.#stamps.has(path)) this.#stamps.set(path, stampOf(path));
      if (watched) developer?.(path, since);
    };
    try {
      const { buildSource } = await import("./building/build-source.ts");
      this.built = await buildSource(source, { readable: developer !== undefined, onInput });
      for (const [name, file] of this.built.files) files.set(name, file);
    } catch (error) {
      this.error = error;
    }
  }
}

/** The build of a Source, which is begun if there is none. */
export function buildOf(source: Source): Build {
  let build = builds.get(source);
  if (build === undefined) {
    build = new Build(source);
    builds.set(source, build);
    for (const [name, file] of source.prebuilt?.files ?? []) files.set(name, file);
    if (!build.pending) return build;
    running++;
    void build.settled.then(() => running--);
  }
  return build;
}

/** Builds what is declared and is new or has changed. It gives the errors of the new ones. */
export async function buildDeclared(): Promise<unknown[]> {
  const fresh = [...sources.values()].filter((source) => !builds.has(source));
  for (const [source, build] of builds) if (build.outdated) builds.delete(source);
  await untilBuilt();
  return fresh.flatMap((source) => buildOf(source).error ?? []);
}

/** Whether `untilBuilt` has anything to wait for. */
export const hasUnbuilt = (): boolean => running > 0 || builds.size < sources.size;

/** Waits until all that is declared has been built, or has failed. */
export async function untilBuilt(): Promise<void> {
  await Promise.all([...sources.values()].map((source) => buildOf(source).settled));
}

export function builtFile(name: string): BuiltFile | undefined {
  const holds = ({ prebuilt }: Source): boolean => prebuilt?.files.has(name) === true;
  return files.get(name) ?? prebuiltSources()?.find(holds)?.prebuilt?.files.get(name);
}
