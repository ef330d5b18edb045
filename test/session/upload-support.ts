import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, vi } from "vitest";

/**
 * Gives each test a temporary folder of its own, since an earlier test's files are removed in the background.
 * The result lists the uploads in it.
 */
export function useUploadFolder() {
  let root: string;
  let folder: string;
  beforeAll(() => {
    root = mkdtempSync(join(tmpdir(), "toolips-test-"));
  });
  beforeEach(() => {
    folder = mkdtempSync(join(root, "t"));
    for (const name of ["TMPDIR", "TEMP"]) vi.stubEnv(name, folder);
  });
  afterAll(() => {
    vi.unstubAllEnvs();
    rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  });
  return () => readdirSync(folder).filter((name) => name.startsWith("toolips-upload-"));
}

/** A file for Playwright's `setInputFiles`. */
export function chosen(name, content, mimeType = "text/plain") {
  return { name, mimeType, buffer: Buffer.from(content) };
}
