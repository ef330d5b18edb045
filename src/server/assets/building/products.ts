import { basename, extname } from "node:path";
import { onFirstUse } from "../../../base/first-use.ts";
import { bytesType, scriptType } from "../../response/media-types.ts";
import { type BuiltFile, contentName } from "../terms.ts";

const mimeTypes = onFirstUse<typeof import("mime-types")>("mime-types");

export const SCRIPT = /\.([cm]?[jt]s|[jt]sx)$/i;
/** An address in CSS that names no file of the project. */
export const ELSEWHERE = /^([a-z][a-z\d+.-]*:|[/#]|$)/i;

export interface BuildSettings {
  /** Leaves code unminified, and adds source maps. */
  readonly readable: boolean;
  /** Is told of each file that the result depends on, and whether `toolips dev` should watch it. */
  onInput(path: string, watched?: boolean): void;
}

/** The files that one build has made so far. */
export class Products {
  readonly files = new Map<string, BuiltFile>();

  /** Adds what the file at `path` has become, under a name made from its content, and gives that name. */
  add(path: string, content: Uint8Array, extension = extname(path)): string {
    return this.addNamed(contentName(basename(path, extname(path)), content, extension), content);
  }

  addNamed(name: string, content: Uint8Array): string {
    const type = /\.js$/.test(name) ? scriptType : mimeTypes().contentType(extname(name));
    this.files.set(name, { type: type || bytesType, read: () => content });
    return name;
  }
}
