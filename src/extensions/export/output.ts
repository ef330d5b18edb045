import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { codeOf, messageOf } from "../../base/error.ts";
import { ToolipsError } from "../../components/index.ts";
import { isHostFile } from "./host-files.ts";

/** Lists what the last export wrote: the only files that the next one may replace or remove. */
const MANIFEST = ".toolips-export.json";

/** Whether a name, as one step of a path, stays in its folder on every system. */
export function isSafeSegment(segment: string): boolean {
  return segment !== "" && segment !== "." && segment !== ".." && !/[/\\\p{Cc}]/u.test(segment);
}

/** The folder of an export. Files wait in a hidden folder inside it until all of them are good. */
export class Output {
  readonly files = new Set<string>();
  bytes = 0;
  readonly #out: string;
  readonly #created: string | undefined;
  readonly #staging: string;

  constructor(out: string) {
    this.#out = out;
    try {
      this.#created = mkdirSync(out, { recursive: true });
      this.#staging = mkdtempSync(join(out, ".toolips-staging-"));
    } catch (cause) {
      const reason = codeOf(cause) === "EEXIST" ? "it is a file, not a folder" : messageOf(cause);
      throw new ToolipsError("EXPORT_OUT", `Cannot export to ${out}: ${reason}.`, { cause });
    }
  }

  /** `file` is relative, with `/` between safe segments. Gives the size of what was written. */
  async write(file: string, content: Parameters<typeof writeFile>[1], mode?: number): Promise<number> {
    const path = join(this.#staging, "new", file);
    const isWhole = typeof content === "string" || content instanceof Uint8Array;
    try {
      if (file === MANIFEST) throw new Error(`${MANIFEST} is the export's own record`);
      mkdirSync(dirname(path), { recursive: true });
      // For a page, each trip to the thread pool would cost more than the writing does.
      if (isWhole) writeFileSync(path, content, { flag: "wx", mode });
      else await writeFile(path, content, { flag: "wx", mode });
    } catch (cause) {
      if (!/^(EEXIST|EISDIR|ENOTDIR)$/.test(codeOf(cause) ?? "")) throw cause;
      throw new Error(`its file ${file} clashes with a file or folder of another page`, { cause });
    }
    // Timers and signals still get their turn.
    if (this.files.size % 32 === 0) await setImmediate();
    const size = isWhole ? Buffer.byteLength(content) : statSync(path).size;
    this.files.add(file);
    this.bytes += size;
    return size;
  }

  /** Puts the new files in place of the last export's. If that fails half way, it is undone. */
  commit(): void {
    const previous = this.#previous();
    // Where the owner of the folder has put such a file by hand, theirs stays.
    for (const file of this.files) {
      const isForeign = isHostFile(file) && !previous.includes(file) && this.#obstacle(file) === file;
      if (isForeign && lstatSync(join(this.#out, file)).isFile()) this.files.delete(file);
    }
    const moves: [from: string, to: string][] = [];
    const move = (from: string, to: string) => {
      renameSync(from, to);
      moves.push([from, to]);
    };
    mkdirSync(join(this.#staging, "new"), { recursive: true });
    writeFileSync(
      join(this.#staging, "new", MANIFEST),
      `${JSON.stringify({ files: [...this.files].sort() }, null, 1)}\n`,
    );
    try {
      for (const file of [...previous, MANIFEST]) {
        if (this.#obstacle(file) !== file || !lstatSync(join(this.#out, file)).isFile()) continue;
        move(join(this.#out, file), join(this.#staging, `old-${moves.length}`));
        if (!this.files.has(file)) removeEmpty(dirname(join(this.#out, file)), this.#out);
      }
      // A folder that `out` lacks is moved whole.
      const moved = new Set<string>();
      for (const file of [...this.files, MANIFEST]) {
        const steps = file.split("/").map((_, at, all) => all.slice(0, at + 1).join("/"));
        if (steps.some((step) => moved.has(step))) continue;
        const obstacle = this.#obstacle(file);
        if (obstacle) {
          const advice = "No export wrote it, so it is left alone. Move it away, or choose another folder.";
          throw new ToolipsError(
            "EXPORT_OUT",
            `${join(this.#out, obstacle)} is in the way of ${file}. ${advice}`,
          );
        }
        const lacking = steps.find((step) => step === file || !existsSync(join(this.#out, step))) as string;
        move(join(this.#staging, "new", lacking), join(this.#out, lacking));
        moved.add(lacking);
      }
    } catch (error) {
      for (const [from, to] of moves.reverse()) {
        mkdirSync(dirname(from), { recursive: true });
        renameSync(to, from);
      }
      throw error;
    }
  }

  /** Clears away the waiting files, and the folder itself if it was made for nothing. */
  close(): void {
    rmSync(this.#staging, { recursive: true, force: true });
    if (this.#created) removeEmpty(this.#out, dirname(this.#created));
  }

  #previous(): string[] {
    const path = join(this.#out, MANIFEST);
    try {
      const { files } = JSON.parse(readFileSync(path, "utf8").trimStart()) as { files: string[] };
      return files.filter((file) => file.split("/").every(isSafeSegment));
    } catch (cause) {
      if (codeOf(cause) === "ENOENT") return [];
      const message = `${path} is damaged, so the last export's files are unknown. Empty the folder and export again.`;
      throw new ToolipsError("EXPORT_OUT", message, { cause });
    }
  }

  /** What stands at `file`, or on the way to it and is no real folder. A link could lead out of `out`. */
  #obstacle(file: string): string | undefined {
    let path = "";
    for (const segment of file.split("/")) {
      path += path ? `/${segment}` : segment;
      const found = lstatSync(join(this.#out, path), { throwIfNoEntry: false });
      if (!found) return undefined;
      if (path === file || !found.isDirectory()) return path;
    }
    return undefined;
  }
}

/** Removes `folder` and its parents below `top`, as long as they are empty. */
function removeEmpty(folder: string, top: string): void {
  try {
    for (let path = folder; path.length > top.length; path = dirname(path)) rmdirSync(path);
  } catch {
    // The folder holds something, which is where this should stop.
  }
}
