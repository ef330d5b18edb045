// Sketches on disk: one JSON file each, so that a save is one atomic rename.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { ToolipsError } from "toolips";
import { ENTRIES, type Files, pathFault } from "./files.ts";

const VERSION = 1;

export interface Sketch {
  name: string;
  files: Files;
}

/** A sketch on disk. If it cannot be opened, `fault` says why. */
export interface Listed {
  id: string;
  name: string;
  savedAt: number;
  fault?: string;
}

/** A name as it can stand in a file's name. */
export function slugOf(name: string): string {
  const words = name.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["sketch"];
  return [...words.join("-")].slice(0, 50).join("");
}

/** An editor may have saved the file with a byte-order mark, or as UTF-16. */
function textOf(bytes: Buffer, path: string): string {
  const encoding =
    bytes[0] === 0xff || bytes[1] === 0
      ? "utf-16le"
      : bytes[0] === 0xfe || bytes[0] === 0
        ? "utf-16be"
        : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new ToolipsError("BAD_ENCODING", `${path} is neither UTF-8 nor UTF-16. Save it as UTF-8.`, {
      cause,
    });
  }
}

function checked(data: unknown, path: string): Sketch {
  const { version, name, files } = (data ?? {}) as Record<string, unknown>;
  if (version !== VERSION) {
    const has = version === undefined ? "no format version" : `format version ${JSON.stringify(version)}`;
    const message = `${path} has ${has}, and this toolips reads version ${VERSION}. It is left as it is.`;
    throw new ToolipsError("UNKNOWN_VERSION", message);
  }
  const entries = Object.entries(files ?? {});
  const paths = entries.map(([each]) => each);
  const isWhole =
    typeof name === "string" &&
    ENTRIES.some((entry) => paths.includes(entry)) &&
    entries.every(([, text]) => typeof text === "string");
  const fault = isWhole
    ? paths.map((each, at) => pathFault(each, paths.slice(0, at))).find(Boolean)
    : `It needs a "name", and "files" with a text for each path, ${ENTRIES.join(" or ")} among them.`;
  if (fault) throw new ToolipsError("BAD_SKETCH", `${path} is not a sketch. ${fault}`);
  return { name: name as string, files: files as Files };
}

export class Sketches {
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** The last saved comes first. */
  list(): Listed[] {
    const names = existsSync(this.#folder) ? readdirSync(this.#folder) : [];
    return names
      .flatMap((name) => /^([^.].*)\.json$/.exec(name)?.[1] ?? [])
      .map((id): Listed => {
        const savedAt = statSync(this.#path(id), { throwIfNoEntry: false })?.mtimeMs ?? 0;
        try {
          return { id, savedAt, name: this.read(id).name };
        } catch (error) {
          return { id, savedAt, name: id, fault: (error as Error).message };
        }
      })
      .sort((a, b) => b.savedAt - a.savedAt);
  }

  read(id: string): Sketch {
    const path = this.#path(id);
    if (!existsSync(path)) throw new ToolipsError("NO_SKETCH", `There is no sketch ${JSON.stringify(id)}.`);
    try {
      return checked(JSON.parse(textOf(readFileSync(path), path)), path);
    } catch (cause) {
      if (!(cause instanceof SyntaxError)) throw cause;
      throw new ToolipsError("BAD_SKETCH", `${path} is not JSON: ${cause.message}`, { cause });
    }
  }

  /** Changes whenever the sketch is written or removed, by anyone. */
  stamp(id: string): string {
    const found = statSync(this.#path(id), { throwIfNoEntry: false });
    return found ? `${found.ino} ${found.size} ${found.mtimeMs}` : "";
  }

  /** An id that no file has, and the name that goes with it. */
  unused(name: string): { id: string; name: string } {
    for (let count = 1; ; count++) {
      const [id, numbered] =
        count > 1 ? [`${slugOf(name)}-${count}`, `${name} ${count}`] : [slugOf(name), name];
      if (!existsSync(this.#path(id))) return { id, name: numbered };
    }
  }

  write(id: string, { name, files }: Sketch): void {
    mkdirSync(this.#folder, { recursive: true });
    const temporary = join(this.#folder, `.${id}.${process.pid}`);
    try {
      const text = `${JSON.stringify({ version: VERSION, name, files }, null, 2)}\n`;
      writeFileSync(temporary, text, { flush: true });
      renameSync(temporary, this.#path(id));
    } finally {
      rmSync(temporary, { force: true });
    }
  }

  /** Moves a sketch to the `trash` folder, and gives what brings it back. */
  remove(id: string): () => void {
    const trashed = join(this.#folder, "trash", `${id}.${Date.now()}.json`);
    mkdirSync(join(this.#folder, "trash"), { recursive: true });
    renameSync(this.#path(id), trashed);
    return () => renameSync(trashed, this.#path(this.stamp(id) ? this.unused(id).id : id));
  }

  #path(id: string): string {
    if (/^\.|[/\\\0]/.test(id))
      throw new ToolipsError("NO_SKETCH", `There is no sketch ${JSON.stringify(id)}.`);
    return join(this.#folder, `${id}.json`);
  }
}
