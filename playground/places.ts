// Where things are. The playground runs compiled in the package; tests also import parts of its source.
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

const extension = extname(new URL(import.meta.url).pathname);

const fromSource: boolean = extension === ".ts";
export const playgroundFolder: string = fileURLToPath(new URL(".", import.meta.url));
export const packageFolder: string = join(playgroundFolder, fromSource ? ".." : "../..");

/** The file of one of the playground's own modules, such as `"run/child"`. */
export function moduleFile(name: string): string {
  return join(playgroundFolder, name + extension);
}
