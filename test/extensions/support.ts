import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Extension, start } from "toolips/server";
import { onTestFinished } from "vitest";

class Problems extends Extension {
  errors = [];
  warnings = [];
  onWarning(message) {
    this.warnings.push(message);
  }
  onError(error) {
    this.errors.push(error);
  }
}

/** Starts an app for the length of the test. `server.errors` collects what it reports. */
export async function serve(app, options = {}) {
  const problems = new Problems();
  const server = await start({ ...app, problems }, { port: 0, ...options });
  onTestFinished(() => server.stop());
  return Object.assign(server, { errors: problems.errors, warnings: problems.warnings });
}

/** A bare Node server for the length of the test. */
export async function upstream(handler, server = createServer(handler)) {
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return Object.assign(server, { url: `http://127.0.0.1:${(server.address() as { port: number }).port}` });
}

/** A temporary folder that holds `files`. */
export function folder(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "toolips-")));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  for (const [name, content] of Object.entries<string | Buffer>(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

/** A request with its path and headers exactly as given, and its answer not decompressed. */
export function ask(origin, path, { body, ...options }: Record<string, unknown> = {}) {
  return new Promise<{ status; headers; bytes: Buffer; text: string }>((resolve, reject) => {
    const call = request(origin, { path, agent: false, ...options }, (response) => {
      response.toArray().then((chunks) => {
        const bytes = Buffer.concat(chunks);
        resolve({ status: response.statusCode, headers: response.headers, bytes, text: bytes.toString() });
      }, reject);
    });
    call.on("error", reject).end(body);
  });
}

/** A promise, and the function that settles it. */
export function gate() {
  let open = (_value?: unknown) => {};
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}
