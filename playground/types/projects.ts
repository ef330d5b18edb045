import { ToolipsError } from "toolips";
import type { Files } from "../files.ts";
import { Project } from "./project.ts";
import { findTypeScript } from "./typescript.ts";

const MOST_RUNNING = 3;

/** The language servers of all pages. Past the limit, the one that has rested longest ends, until it is next needed. */
export class Projects {
  readonly #root: string;
  /** By their owners. The last used comes last. */
  readonly #running = new Map<object, Project>();
  readonly #ending = new Set<Promise<void>>();
  #lastTurn: Promise<unknown> = Promise.resolve();
  #stopped = false;

  /** `root` is the playground's temporary folder. */
  constructor(root: string) {
    this.#root = root;
  }

  /** The owner's project, with these files. */
  of(owner: object, files: Files): Project {
    if (this.#stopped) throw new ToolipsError("STOPPED", "The playground has stopped.");
    let project = this.#running.get(owner);
    if (!project?.update(files)) {
      this.end(owner);
      project = new Project(findTypeScript(), files, this.#root);
    }
    this.#running.delete(owner);
    this.#running.set(owner, project);
    for (const rested of [...this.#running.keys()].slice(0, -MOST_RUNNING)) this.end(rested);
    return project;
  }

  /** Runs long work after that of other pages. Many pages at once would keep ending one another's servers. */
  inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const turn = this.#lastTurn.then(work);
    this.#lastTurn = turn.catch(() => {});
    return turn;
  }

  end(owner: object): void {
    const project = this.#running.get(owner);
    if (!project) return;
    this.#running.delete(owner);
    project.server.end("it made room for another");
    this.#ending.add(project.ended);
    void project.ended.then(() => this.#ending.delete(project.ended));
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    for (const owner of [...this.#running.keys()]) this.end(owner);
    await Promise.all(this.#ending);
  }
}
