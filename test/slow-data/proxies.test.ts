// Deferred parts through all that may stand between the app and the browser.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { proxy } from "toolips";
import { expect, onTestFinished, test } from "vitest";
import { serveWorkers } from "../support/processes.ts";
import { freePort } from "../support/redis.ts";
import { serve } from "../support/serve.ts";
import { fetchPage, wire } from "../support/wire.ts";
import { reading } from "./support.ts";

const APP = new URL("./fixtures/app.ts", import.meta.url);
const NGINX = ["nginx", "/usr/sbin/nginx"].find((program) => spawnSync(program, ["-v"]).status === 0);
const skipsNginx = NGINX === undefined && process.env.CI !== "true";
if (skipsNginx) process.stderr.write("Skipped deferred parts through nginx: it is not installed.\n");

function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "toolips-defer-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** It buffers and compresses, as it does in Debian's own configuration. */
async function nginxBefore(upstream) {
  expect(NGINX, "nginx is not installed, and CI=true does not skip its test").toBeDefined();
  const [folder, port] = [scratch(), await freePort()];
  chmodSync(folder, 0o755);
  const paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${name};`,
  );
  const server = `server { listen 127.0.0.1:${port}; location / { proxy_pass ${upstream}; proxy_http_version 1.1; } }`;
  const settings = `daemon off; master_process off; pid pid; events {} http { access_log off; gzip on; ${paths.join(" ")} ${server} }`;
  writeFileSync(join(folder, "nginx.conf"), settings);
  const nginx = spawn(NGINX, ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], { stdio: "inherit" });
  onTestFinished(() => nginx.kill() && once(nginx, "exit"));
  const url = `http://127.0.0.1:${port}`;
  await expect.poll(async () => (await fetch(`${url}/nothing`)).status, { timeout: 20_000 }).toBe(404);
  return url;
}

async function expectToStream(url, encoding) {
  const signal = join(scratch(), "ready");
  const response = await fetch(`${url}/?${new URLSearchParams({ signal })}`, {
    headers: { "accept-encoding": encoding },
  });
  const answer = reading(response);
  expect(await answer.until("</script>")).toContain("waiting");
  writeFileSync(signal, "");
  expect(await answer.all()).toMatch(/arrived.*<\/html>$/);
}

test("parts stream through workers and a proxy, and one that makes its page live is found by the socket", async () => {
  const { url } = await serveWorkers(APP, 2);
  await expectToStream(url, "br");
  await expectToStream((await serve([proxy("/*", url)])).url, "identity");
  for (let visit = 0; visit < 3; visit++) {
    const client = await wire(await fetchPage(`${url}/?live&${new URLSearchParams({ signal: tmpdir() })}`));
    await client.ask("more");
    expect(JSON.stringify(client.operations)).toContain("clicked");
    client.close();
  }
}, 120_000);

test.skipIf(skipsNginx)(
  "parts stream through nginx",
  async () => {
    const { home } = await import(APP.href);
    const url = await nginxBefore((await serve({ home })).url);
    for (const encoding of ["identity", "gzip"]) await expectToStream(url, encoding);
  },
  120_000,
);
