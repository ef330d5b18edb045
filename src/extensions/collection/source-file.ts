// Reads one file of a collection, and checks its front matter.
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { hasCode, messageOf, ToolipsError } from "../../base/error.ts";
import { isThenable } from "../../base/promises.ts";
import type { File } from "../../interpolate/index.ts";
import { Article } from "./article.ts";
import type { Place } from "./place.ts";

function refusal(version: File["version"], issues: readonly StandardSchemaV1.Issue[]): ToolipsError {
  const lines = issues.map(({ message, path = [] }) => {
    const keys = path.map((part) => String(typeof part === "object" ? part.key : part));
    const where = `${version.origin.path}:${version.lineOf(keys[0] ?? "")}`;
    return `${where}: ${keys.length > 0 ? `the field ${keys.join(".")}` : "the front matter"} fails the schema: ${message}`;
  });
  return new ToolipsError("BAD_FRONT_MATTER", lines.slice(0, 5).join("\n"));
}

/** A file has an Article, or an error, or is waiting for its schema. One that has just been deleted has none. */
export class SourceFile {
  article: Article | undefined;
  error: ToolipsError | undefined;
  waiting: Promise<void> | undefined;
  readonly #file: File;
  readonly #place: Place;
  readonly #name: string;
  readonly #schema: StandardSchemaV1 | undefined;
  #stamp: string | undefined;
  #text: string | undefined;

  constructor(file: File, place: Place, name: string, schema: StandardSchemaV1 | undefined) {
    this.#file = file;
    this.#place = place;
    this.#name = name;
    this.#schema = schema;
  }

  /** Reads the file again, unless the stamp shows that it is the same. */
  refresh(stamp: string | undefined): void {
    if (this.waiting || (stamp !== undefined && stamp === this.#stamp)) return;
    this.#stamp = stamp;
    try {
      const { version } = this.#file;
      if (version.text === this.#text) return;
      this.#check(version);
      this.#text = version.text;
    } catch (error) {
      this.#fail(error);
    }
  }

  #check(version: File["version"]): void {
    const take = (result: StandardSchemaV1.Result<unknown>): void => {
      this.error = result.issues && refusal(version, result.issues);
      this.article = result.issues ? undefined : new Article(this.#place, this.#name, version, result.value);
    };
    const { data } = version;
    const result = this.#schema ? this.#schema["~standard"].validate(data) : { value: data };
    if (!isThenable(result)) take(result);
    else {
      this.waiting = Promise.resolve(result)
        .then(take)
        .catch((error) => this.#fail(error))
        .finally(() => {
          this.waiting = undefined;
        });
    }
  }

  #fail(cause: unknown): void {
    this.article = this.#stamp = this.#text = this.error = undefined;
    if (hasCode(cause, "FILE_NOT_FOUND")) return;
    const message = `${this.#file.path}:1: the schema threw: ${messageOf(cause)}`;
    this.error =
      cause instanceof ToolipsError ? cause : new ToolipsError("BAD_FRONT_MATTER", message, { cause });
  }
}
