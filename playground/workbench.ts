import { type ComponentModifier, type LocalGuard, type Page, type Session, ToolipsError } from "toolips";
import type { Assets } from "./assets.ts";
import type { Download, Downloads } from "./downloads.ts";
import { Draft, type Origin } from "./draft.ts";
import { ENTRIES, entryOf, pathFault } from "./files.ts";
import { FIRST_EXAMPLE } from "./gallery.ts";
import type { Launcher } from "./run/launcher.ts";
import type { Sketch, Sketches } from "./sketches.ts";
import { Stage } from "./stage.ts";

/** What all of the playground's pages share. */
export interface Services {
  guard: LocalGuard;
  session: Session;
  launcher: Launcher;
  sketches: Sketches;
  assets: Assets;
  downloads: Downloads;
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
  /** `opening` tells one opened sketch from the next, so that a late edit cannot land in the wrong one. */
  readonly state: { origin: Origin; file: string; opening: number };
  draft: Draft;
  notice: Notice | undefined;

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
  }

  /** The browser has connected. Nothing runs before that. */
  begin(cm: ComponentModifier): void {
    this.#tellEditor(cm);
    this.stage.begin();
  }

  open(cm: ComponentModifier, origin: Origin): void {
    this.draft = new Draft(this.services.sketches, origin);
    Object.assign(this.state, { origin, file: entryOf(this.draft.files), opening: this.state.opening + 1 });
    this.notice = undefined;
    this.#tellEditor(cm);
    this.stage.restart("/");
  }

  /** Takes the texts that have changed in the editor. */
  edit(cm: ComponentModifier): void {
    const { opening, texts } = cm.event.detail as { opening: number; texts: Record<string, unknown> };
    const { files } = this.draft;
    const changed = Object.entries(opening === this.state.opening ? texts : {}).filter(
      ([path, text]) => Object.hasOwn(files, path) && typeof text === "string" && text !== files[path],
    );
    if (changed.length === 0) return;
    Object.assign(files, Object.fromEntries(changed));
    this.stage.run();
    this.save(cm);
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
    cm.emit("editor:show", { path, line, text: this.draft.files[path] });
  }

  addFile(cm: ComponentModifier, path: string, text = ""): void {
    const fault = pathFault(path, Object.keys(this.draft.files));
    if (fault) throw new ToolipsError("BAD_FILE_NAME", fault);
    this.draft.files[path] = text;
    this.notice = undefined;
    this.showFile(cm, path);
    this.stage.run();
    this.save(cm);
  }

  removeFile(cm: ComponentModifier, path: string): void {
    const text = this.draft.files[path];
    delete this.draft.files[path];
    this.notice = { text: `${path} is deleted.`, undo: (later) => this.addFile(later, path, text) };
    cm.emit("editor:forget", { path });
    this.showFile(cm, entryOf(this.draft.files));
    this.stage.run();
    this.save(cm);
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

  #tellEditor(cm: ComponentModifier): void {
    const { origin, files } = this.draft;
    cm.emit("editor:open", {
      opening: this.state.opening,
      path: this.state.file,
      text: files[this.state.file],
    });
    cm.emit("editor:saved", origin);
  }
}
