import { HttpError } from "toolips";
import type { Files } from "../files.ts";
import {
  type CompletionItem,
  completionsAt,
  detailsOf,
  entryOf,
  faultsIn,
  hoverAt,
  signatureAt,
} from "./answers.ts";
import type { Project } from "./project.ts";
import type { Projects } from "./projects.ts";
import { type Answers, isCode, type Place, type Questions, type TypeFault } from "./questions.ts";

/** What the last check of a whole sketch found. */
export interface TypeReport {
  faults: TypeFault[];
  /** TypeScript's, once it has answered. */
  version?: string;
  /** Why there are no types. */
  failure?: string;
}

const MOST_FAULTS = 200;
const MOST_WAITING = 16;

function refusal(why: string): HttpError {
  return new HttpError(400, why, { code: "INVALID_INPUT" });
}

/** The types of one page's sketch. Nothing here can fail or hold up its preview. */
export class Checker {
  report: TypeReport = { faults: [] };
  readonly #projects: Projects;
  readonly #files: () => Files;
  #latest = { list: 0, items: [] as CompletionItem[], files: {} as Files, path: "" };
  #checks = 0;
  #isChecking = false;
  #then = (): void => {};
  #waiting = 0;
  #isClosed = false;

  constructor(projects: Projects, files: () => Files) {
    this.#projects = projects;
    this.#files = files;
  }

  /** Checks the files as they are now. `then` is called with a new `report`, unless a later call takes over. */
  check(then: () => void): void {
    this.#checks++;
    this.#then = then;
    if (!this.#isChecking) void this.#checkUntilCurrent();
  }

  /** Ends its language server. The next use starts one that sees the packages as they are then. */
  reset(): void {
    this.#checks++;
    this.report = { faults: [] };
    this.#projects.end(this);
  }

  close(): void {
    this.#isClosed = true;
    this.#projects.end(this);
  }

  /** Answers a question of the browser's. With no language server to be had, the answer is null. */
  async answer(kind: string, question: unknown): Promise<unknown> {
    const ask = this.#askerOf(kind, Object(question));
    if (this.#waiting >= MOST_WAITING) return null;
    this.#waiting++;
    try {
      return await ask();
    } catch {
      // The check that follows each edit shows why.
      return null;
    } finally {
      this.#waiting--;
    }
  }

  #askerOf(kind: string, question: Partial<Place & Questions["details"]>): () => Promise<unknown> {
    if (kind === "details") {
      const { list, items, files, path } = this.#latest;
      const item = list === question.list ? items.find((_, at) => at === question.index) : undefined;
      return async () => (item ? this.#details(item, files, path) : null);
    }
    const place = this.#placeOf(question);
    const files = { ...this.#files(), ...place.texts };
    if (kind === "hover") return () => hoverAt(this.#project(files), place);
    if (kind === "signature") return () => signatureAt(this.#project(files), place);
    if (kind !== "completions") throw refusal("Ask for hover, signature, completions or details.");
    return async () => {
      const items = await completionsAt(this.#project(files), place);
      this.#latest = { list: this.#latest.list + 1, items, files, path: place.path };
      return { list: this.#latest.list, entries: items.map(entryOf) };
    };
  }

  /** To describe a name that is yet to be imported, it asks about a file that does nothing but import it. */
  async #details(item: CompletionItem, files: Files, path: string): Promise<Answers["details"]> {
    const details = await detailsOf(this.#project(files), item);
    const { label, source } = entryOf(item);
    if (details.edits.length === 0) return details;
    const texts = { [path]: `import {\n${label} } from ${JSON.stringify(source)};` };
    const place = { path, texts, position: { line: 1, character: 0 } };
    const hover = await hoverAt(this.#project({ ...files, ...texts }), place);
    return { ...details, markdown: hover?.markdown ?? "" };
  }

  #placeOf({ path, position, texts }: Partial<Place>): Place {
    const isOwn = (each: unknown): each is string =>
      typeof each === "string" && Object.hasOwn(this.#files(), each) && isCode(each);
    const { line = -1, character = -1 } = position ?? {};
    if (!isOwn(path)) throw refusal("The path must name a script of the sketch.");
    if (![line, character].every((count) => Number.isInteger(count) && count >= 0))
      throw refusal("The position must have a line and a character, each counted from 0.");
    const own = Object.entries(texts ?? {}).filter(([each, text]) => isOwn(each) && typeof text === "string");
    return { path, position: { line, character }, texts: Object.fromEntries(own) };
  }

  #project(files: Files): Project {
    if (this.#isClosed) throw new Error("The page has closed.");
    return this.#projects.of(this, files);
  }

  /** Edits may come faster than checks end, so only one check runs, and the next takes all that came meanwhile. */
  async #checkUntilCurrent(): Promise<void> {
    this.#isChecking = true;
    let [check, report] = [0, this.report];
    while (check !== this.#checks) {
      check = this.#checks;
      // A server that has crashed, or has made room for another, gets one more start.
      report = await this.#projects
        .inTurn(() => this.#checkAll(check).catch(() => this.#checkAll(check)))
        .catch(({ message }: Error) => ({ faults: [], failure: message }));
    }
    [this.report, this.#isChecking] = [report, false];
    this.#then();
  }

  async #checkAll(check: number): Promise<TypeReport> {
    const report: TypeReport = { faults: [] };
    for (const path of Object.keys(this.#files()).filter(isCode)) {
      if (check !== this.#checks) break;
      const project = this.#project(this.#files());
      report.version = project.version;
      report.faults = [...report.faults, ...(await faultsIn(project, path))].slice(0, MOST_FAULTS);
    }
    return report;
  }
}
