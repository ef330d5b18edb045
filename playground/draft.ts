import { ToolipsError } from "toolips";
import type { Files } from "./files.ts";
import { examples, filesOf, tutorialSteps } from "./gallery.ts";
import type { Sketch, Sketches } from "./sketches.ts";

/** What to open. It is also the query of the playground's address. */
export type Origin = { sketch: string } | { example: string };

/** The sketch in the editor. An example becomes a sketch of the user's own when it is first saved. */
export class Draft implements Sketch {
  name: string;
  readonly files: Files;
  origin: Origin;
  /** Why the last save failed, if it did. */
  fault: string | undefined;
  readonly #sketches: Sketches;
  #stamp = "";

  constructor(sketches: Sketches, origin: Origin) {
    this.#sketches = sketches;
    this.origin = origin;
    if ("sketch" in origin) {
      this.#stamp = sketches.stamp(origin.sketch);
      ({ name: this.name, files: this.files } = sketches.read(origin.sketch));
      return;
    }
    const example = [...examples(), ...tutorialSteps()].find(({ id }) => id === origin.example);
    if (!example)
      throw new ToolipsError("NO_EXAMPLE", `There is no example ${JSON.stringify(origin.example)}.`);
    this.name = example.title;
    this.files = filesOf(example);
  }

  get id(): string | undefined {
    return "sketch" in this.origin ? this.origin.sketch : undefined;
  }

  /** Never writes over what another tab or program has saved: it then saves a copy, and gives true. */
  save(): boolean {
    try {
      let { id, name } = this;
      const found = id === undefined ? "" : this.#sketches.stamp(id);
      const isOvertaken = found !== "" && found !== this.#stamp;
      if (id === undefined || isOvertaken) ({ id, name } = this.#sketches.unused(name));
      this.#sketches.write(id, { name, files: this.files });
      Object.assign(this, { name, origin: { sketch: id }, fault: undefined });
      this.#stamp = this.#sketches.stamp(id);
      return isOvertaken;
    } catch (error) {
      this.fault = `The sketch could not be saved: ${(error as Error).message}`;
      return false;
    }
  }
}
