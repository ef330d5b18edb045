import {
  type ComponentModifier,
  type EventUpload,
  type LocalGuard,
  type Page,
  type Session,
  ToolipsError,
} from "toolips";
import type { Assets } from "./assets.ts";
import type { Download, Downloads } from "./downloads.ts";
import { Draft, type Origin } from "./draft.ts";
import { BINARY_TYPES, ENTRIES, entryOf, type Files, isBinary, pathFault, textOfFile } from "./files.ts";
import { FIRST_EXAMPLE } from "./gallery.ts";
import type { Launcher } from "./run/launcher.ts";
import { randomName } from "./run/random-name.ts";
import type { Sketch, Sketches } from "./sketches.ts";
import { Stage } from "./stage.ts";
import { Checker } from "./types/checker.ts";
import type { Projects } from "./types/projects.ts";

/** What all of the playground's pages share. */
export interface Services {
  guard: LocalGuard;
  session: Session;
  launcher: Launcher;
  sketches: Sketches;
  assets: Assets;
  downloads: Downloads;
  projects: Projects;
  /** Those of the connected pages, by the name in the address of their questions. */
  checkers: Map<string, Checker>;
}

/** A line at the foot of the window. */
export interface Notice {
  text: string;
  undo?: ((cm: ComponentModifier) => void) | undefined;
}

const FIRST: Origin = { example: FIRST_EXAMPLE };

function originOf({ searchParams }: URL): Origin {
  const sketch = searchParams.get("sketch");
  return sketch ? { sketch } : { example: searchParams.get("example") ?? FIRST_EXAMPLE };
}

/** One open playground page: its sketch, and what can be done with it. */
export class Workbench {
  readonly services: Services;
  readonly page: Page;
  readonly stage: Stage;
  readonly checker: Checker;
  /** `opening` tells one opened sketch from the next, so that a late edit cannot land in the wrong one. */
  readonly state: { origin: Origin; file: string; opening: number };
  draft: Draft;
  notice: Notice | undefined;
  /** Whether the list of type errors is open. */
  showsFaults = true;
  readonly #name = randomName();
  /** The number of the editor's last report. Type errors go back with it, so the editor can tell if they are stale. */
  #edition = 0;

  constructor(services: Services, page: Page) {
    this.services = services;
    this.page = page;
    this.state = page.state({ origin: originOf(page.url), file: ENTRIES[0] as string, opening: 0 });
    try {
      this.draft = new Draft(services.sketches, this.state.origin);
    } catch (error) {
      this.notice = { text: (error as Error).message };
      this.draft = new Draft(services.sketches, FIRST);
      this.state.opening++;
    }
    if (!Object.hasOwn(this.draft.files, this.state.file)) this.state.file = entryOf(this.draft.files);
    this.stage = new Stage(services, page, () => this.draft.files);
    this.checker = new Checker(services.projects, () => this.draft.files);
    page.onClose(() => {
      services.checkers.delete(this.#name);
      this.checker.close();
    });
  }

  /** The browser has connected. Nothing runs before that. */
  begin(cm: ComponentModifier): void {
    this.services.checkers.set(this.#name, this.checker);
    this.#edition = Number(cm.event.detail);
    this.#tellEditor(cm);
    this.stage.begin();
    this.#check();
  }

  open(cm: ComponentModifier, origin: Origin): void {
    this.draft = new Draft(this.services.sketches, origin);
    Object.assign(this.state, { origin, file: entryOf(this.draft.files), opening: this.state.opening + 1 });
    this.notice = undefined;
    this.#tellEditor(cm);
    this.restart("/");
  }

  /** Starts over with new processes, which also see the packages that have been installed meanwhile. */
  restart(path?: string): void {
    this.stage.restart(path);
    this.checker.reset();
    this.#check();
  }

  /** Takes the texts that have changed in the editor. */
  edit(cm: ComponentModifier): void {
    const { opening, edition, texts } = cm.event.detail as {
      opening: number;
      edition: number;
      texts: Record<string, unknown>;
    };
    const { files } = this.draft;
    const changed = Object.entries(opening === this.state.opening ? texts : {}).filter(
      ([path, text]) => Object.hasOwn(files, path) && typeof text === "string" && text !== files[path],
    );
    this.#edition = edition;
    Object.assign(files, Object.fromEntries(changed));
    if (changed.length > 0) this.#changed(cm);
    else this.#check();
  }

  save(cm: ComponentModifier): void {
    if (this.draft.save()) {
      this.notice = {
        text: `This sketch was changed elsewhere, so your version is now "${this.draft.name}".`,
      };
    }
    if (this.draft.fault) this.notice = { text: this.draft.fault };
    this.state.origin = this.draft.origin;
    cm.emit("editor:saved", this.draft.origin);
  }

  rename(cm: ComponentModifier, name: string): void {
    this.draft.name = name.trim() || this.draft.name;
    this.save(cm);
    cm.setValue("name", this.draft.name);
  }

  showFile(cm: ComponentModifier, path: string, line?: number): void {
    if (!Object.hasOwn(this.draft.files, path)) return;
    this.state.file = path;
    cm.emit("editor:show", { ...this.#shown(), line });
  }

  addFile(cm: ComponentModifier, path: string, text = ""): void {
    const fault = pathFault(path, Object.keys(this.draft.files));
    if (fault) throw new ToolipsError("BAD_FILE_NAME", fault);
    this.draft.files[path] = text;
    this.notice = undefined;
    this.showFile(cm, path);
    this.#changed(cm);
  }

  /** Adds files from the user's computer, all or none. */
  async upload(cm: ComponentModifier, uploads: readonly EventUpload[]): Promise<void> {
    const added: Files = {};
    for (const upload of uploads) {
      const { name } = upload;
      const text = textOfFile(name, Buffer.from(await upload.bytes()));
      const fault = pathFault(name, Object.keys({ ...this.draft.files, ...added }));
      if (fault) throw new ToolipsError("BAD_FILE_NAME", fault);
      if (text === undefined) {
        const kinds = Object.keys(BINARY_TYPES).join(", ");
        throw new ToolipsError("BAD_ENCODING", `${name} is not UTF-8 text. Other files may be: ${kinds}.`);
      }
      added[name] = text;
    }
    if (uploads[0] === undefined) return;
    Object.assign(this.draft.files, added);
    this.notice = undefined;
    this.showFile(cm, uploads[0].name);
    this.#changed(cm);
  }

  removeFile(cm: ComponentModifier, path: string): void {
    const text = this.draft.files[path];
    delete this.draft.files[path];
    this.notice = { text: `${path} is deleted.`, undo: (later) => this.addFile(later, path, text) };
    cm.emit("editor:forget", { path });
    this.showFile(cm, entryOf(this.draft.files));
    this.#changed(cm);
  }

  removeSketch(cm: ComponentModifier, id: string, name: string): void {
    const undo = this.services.sketches.remove(id);
    if (id === this.draft.id) this.open(cm, FIRST);
    this.notice = { text: `"${name}" is in the trash.`, undo };
  }

  /** Gives the address to download the export from. */
  async export(make: (sketch: Sketch, launcher: Launcher) => Promise<Download>): Promise<string> {
    const { launcher, downloads, guard } = this.services;
    return guard.link(downloads.offer(await make(this.draft, launcher)));
  }

  #changed(cm: ComponentModifier): void {
    this.stage.run();
    this.#check();
    this.save(cm);
  }

  #check(): void {
    const [edition, { opening }] = [this.#edition, this.state];
    this.checker.check(() => {
      const { faults } = this.checker.report;
      this.page.update((cm) => this.stage.redraw(cm.emit("editor:types", { opening, edition, faults })));
    });
  }

  #shown(): { path: string; text: string; isBinary: boolean } {
    const path = this.state.file;
    const text = this.draft.files[path] ?? "";
    return { path, text, isBinary: isBinary(path, text) };
  }

  #tellEditor(cm: ComponentModifier): void {
    const types = this.services.guard.link(`/types/${this.#name}`);
    cm.emit("editor:open", { ...this.#shown(), opening: this.state.opening, types });
    cm.emit("editor:saved", this.draft.origin);
  }
}
