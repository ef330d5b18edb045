import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** The CommonJS files that a new process has loaded once it has imported a module, named from the root. */
export function loadedBy(module: string): string[] {
  const script = `import { createRequire } from "node:module";
    await import(${JSON.stringify(module)});
    console.log(JSON.stringify(Object.keys(createRequire(import.meta.url).cache)));`;
  const cwd = fileURLToPath(new URL("../..", import.meta.url));
  const flags = ["--import", "tsx", "--input-type=module", "-e", script];
  return JSON.parse(String(execFileSync(process.execPath, flags, { cwd })));
}
