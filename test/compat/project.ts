import { cpSync, mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export const root = resolve(import.meta.dirname, "../..");
export const frozen = join(import.meta.dirname, "frozen");

const PACKAGES = ["@types", "dns-packet", "tsx", "vitest", "zod"];

export function link(project: string, name: string, target: string) {
  symlinkSync(target, join(project, "node_modules", name), "junction");
}

/**
 * Copies the frozen files to a new folder, which gets the toolips at `build` as a user's project would:
 * built, and through its exports. The caller removes it.
 */
export function frozenProject(build: string) {
  const project = mkdtempSync(join(tmpdir(), "compat-"));
  cpSync(frozen, project, { recursive: true });
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  mkdirSync(join(project, "node_modules"));
  link(project, "toolips", build);
  for (const name of PACKAGES) link(project, name, join(root, "node_modules", name));
  return project;
}
