import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, vi } from "vitest";

/** Gives the test file a temporary folder of its own. The result lists the uploads in it. */
export function useUploadFolder() {
  let folder: string;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "toolips-test-"));
    for (const name of ["TMPDIR", "TEMP"]) vi.stubEnv(name, folder);
  });
  afterAll(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  return () => readdirSync(folder).filter((name) => name.startsWith("toolips-upload-"));
}

/** A file for Playwright's `setInputFiles`. */
export function chosen(name, content, mimeType = "text/plain") {
  return { name, mimeType, buffer: Buffer.from(content) };
}
