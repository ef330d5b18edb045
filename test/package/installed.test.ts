// These install the built package outside the checkout.
import { execFile } from "node:child_process";
import {
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launch, root } from "../cli/support.ts";
import { useBrowser } from "../support/browser.ts";
import "../support/built.ts";
import { wire } from "../support/wire.ts";

const SLOW = 600_000;
const scratch = mkdtempSync(join(tmpdir(), "installed-"));
const host = join(scratch, "host");
// What npm and vitest tell their own children would point these programs back at the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local)|VITEST|NODE_ENV|INIT_CWD|GIT_)/.test(name),
  ),
);

async function run(cwd, program, ...args) {
  const { stdout } = await promisify(execFile)(program, args, { cwd, env }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

const install = (cwd, ...what) =>
  run(cwd, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...what);
const command = (folder) => join(folder, "node_modules/toolips/dist/cli/bin.js");

async function installInto(folder, source) {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  cpSync(join(root, "playground/examples/counter/app.ts"), join(folder, "app.ts"));
  await install(folder, source);
}

async function expectToCount(folder) {
  const server = launch(process.execPath, [command(folder), "start", "--port", "0"], folder);
  expect(await (await wire(await server.url())).ask("more")).toEqual([["text", "count", "1"]]);
}

beforeAll(async () => {
  // Packing runs `prepare`, which would rebuild dist under other tests, so a copy without it is packed.
  const copy = join(scratch, "copy");
  const { scripts, ...manifest } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  for (const path of [...manifest.files, "README.md", "LICENSE"])
    cpSync(join(root, path), join(copy, path), { recursive: true });
  writeFileSync(join(copy, "package.json"), JSON.stringify(manifest));
  const packed = await run(copy, "npm", "pack", "--silent", "--pack-destination", scratch);
  await installInto(host, join(scratch, packed.trim()));
}, SLOW);

afterAll(() => rmSync(scratch, { recursive: true, force: true }), SLOW);

test("the packed package runs the counter, and has its command on the path", async () => {
  await expectToCount(host);
  expect(await run(host, "npx", "--no", "toolips", "routes")).toContain("Session");
});

test("the install takes 28 MB of the disk at most", () => {
  const modules = join(host, "node_modules");
  const entries = readdirSync(modules, { recursive: true }).map((path) =>
    lstatSync(join(modules, path), { bigint: true }),
  );
  // esbuild's program is linked into two packages. As for `du`, a file or a folder takes whole blocks.
  const sizes = [...new Map(entries.map(({ ino, size }) => [ino, Number(size)])).values()];
  const sum = (numbers) => numbers.reduce((total, each) => total + each);
  expect(sum(sizes.map((size) => Math.ceil(size / 4096) * 4096))).toBeLessThan(28e6);
});

test("a program compiles against every entry point with only what toolips brings, and no skipLibCheck", async () => {
  const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const entries = Object.keys(exports).filter((entry) => exports[entry].types);
  const lines = entries.map((entry, at) => `export * as entry${at} from "${entry.replace(".", "toolips")}";`);
  writeFileSync(join(host, "all.ts"), `${lines.join("\n")}\nconsole.log(process.cwd(), Buffer.from(""));`);
  const compilerOptions = {
    module: "nodenext",
    strict: true,
    noEmit: true,
    skipLibCheck: false,
    types: ["node"],
  };
  writeFileSync(join(host, "all.json"), JSON.stringify({ compilerOptions, files: ["all.ts", "app.ts"] }));
  expect(
    await run(host, process.execPath, join(root, "node_modules/typescript/bin/tsc"), "-p", "all.json"),
  ).toBe("");
});

test("each entry point of the packed package can be the first import", async () => {
  const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  for (const entry of Object.keys(exports).filter((entry) => exports[entry].default)) {
    const script = `console.log(Object.keys(await import("${entry.replace(".", "toolips")}")).length > 0)`;
    expect([entry, await run(host, process.execPath, "--input-type=module", "-e", script)]).toEqual([
      entry,
      "true\n",
    ]);
  }
});

test("the packed package finds its programs for workers, their store and jobs", async () => {
  writeFileSync(join(host, "work.ts"), "export const double = (n: number) => n * 2;");
  writeFileSync(
    join(host, "wide.ts"),
    `import { body, button, h1, Jobs, route, Session } from "toolips";
    export const session = new Session();
    export const jobs = new Jobs(new URL("./work.ts", import.meta.url), { threads: 1 });
    export const home = route("/", (c) => {
      const state = session.page(c).state({ n: 21 });
      return body(h1("count"), button("more").on("click", async (cm) => cm.setText("count", await jobs.run("double", [state.n]))));
    });`,
  );
  const server = launch(
    process.execPath,
    [command(host), "start", "wide.ts", "--port", "0", "--workers", "2"],
    host,
  );
  expect(await (await wire(await server.url())).ask("more")).toEqual([["text", "count", "42"]]);
});

test("the packed package serves the playground, only with its token", async () => {
  const url = await launch(process.execPath, [command(host), "playground", "--port", "0"], host).url();
  expect([(await fetch(url)).status, (await fetch(new URL(url).origin)).status]).toEqual([200, 403]);
});

test.each(["start", "dev"])(
  "toolips %s still runs an app that relied on it to bring zod, and says what to install",
  async (name) => {
    const app = "node_modules/toolips/dist/playground/examples/api";
    cpSync(join(host, app), join(host, "api"), { recursive: true });
    const server = launch(process.execPath, [command(host), name, "api", "--port", "0"], host);
    expect((await fetch(await server.url())).status).toBe(200);
    await expect.poll(() => server.stderr).toContain("npm install zod");
  },
);

test("any other package that is missing is still an error", async () => {
  writeFileSync(join(host, "lacking.ts"), 'import "not-installed";');
  const { code, stderr } = await launch(process.execPath, [command(host), "start", "lacking.ts"], host).ended;
  expect([code, stderr]).toEqual([1, expect.stringContaining("Cannot find package 'not-installed'")]);
});

describe("the installed playground", () => {
  const browse = useBrowser();
  const open = async (query) => {
    const url = await launch(process.execPath, [command(host), "playground", "--port", "0"], host).url();
    const tab = await browse(url + query);
    await expect
      .poll(async () => (await tab.innerText("#problem")) || tab.textContent("#status"))
      .toMatch(/^Running/);
    return tab.locator("#previews iframe").contentFrame().frameLocator("iframe").locator("body");
  };
  const store = (id, code) => {
    const folder = join(host, ".toolips/playground/sketches");
    mkdirSync(folder, { recursive: true });
    writeFileSync(
      join(folder, `${id}.json`),
      JSON.stringify({ version: 1, name: id, files: { "app.ts": code } }),
    );
  };

  test("runs an example that imports zod, which is not installed", async () => {
    expect(existsSync(join(host, "node_modules/zod"))).toBe(false);
    await (await open("&example=blog")).locator("h1").first().waitFor();
  });

  test("runs a stored sketch that imports the packages which came with the release", async () => {
    const names =
      `zod/mini zod/v3 zod/v4/core zod/locales @babel/parser @babel/types @fastify/busboy entities fflate htm/mini
      js-tokens parse5 linkify-it mdurl argparse ws cookie`.split(/\s+/);
    store(
      "imports",
      `${names.map((name) => `import "${name}";`).join("")}
      import MarkdownIt from "markdown-it"; import { raw, route } from "toolips"; import { z } from "zod";
      export const home = route("/", () => raw(new MarkdownIt().render(z.string().trim().parse(" # Kept &amp; run"))));`,
    );
    expect(await (await open("&sketch=imports")).locator("h1").innerText()).toBe("Kept & run");
  });

  test("lets a sketch require them by name, as a notebook's cell does", async () => {
    store(
      "requires",
      `import { createRequire } from "node:module"; import { resolve } from "node:path"; import { h1, route } from "toolips";
      const load = createRequire(resolve("cell.js"));
      export const home = route("/", () => h1({ text: load("zod").z.coerce.number().parse("007") }));`,
    );
    expect(await (await open("&sketch=requires")).locator("h1").innerText()).toBe("7");
  });
});

test.each(["web", "static", "api", "udp"])(
  "the %s template installs, type-checks, runs and passes its test",
  async (template) => {
    const folder = join(scratch, template);
    await run(scratch, process.execPath, command(host), "new", template, "--template", template);
    expect(JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).dependencies.toolips).toMatch(
      /^file:.*\.tgz$/,
    );
    await install(folder);
    await run(folder, "npm", "run", "typecheck");
    // The default of 5 s is too short beside the other workers.
    expect(await run(folder, "npm", "test", "--", "--testTimeout=120000")).toMatch(/\d passed/);

    const dev = launch(process.execPath, [command(folder), "dev", "app.ts", "--port", "0"], folder, {
      UDP_PORT: "0",
    });
    const url = await dev.url(/(http|udp):\/\/\S+/);
    if (template === "udp") expect(dev.stdout).not.toContain("http:");
    else expect((await fetch(url)).status).toBe(200);
    if (template !== "static") return;
    await run(folder, "npm", "run", "build");
    expect(existsSync(join(folder, "site/public/style.css"))).toBe(true);
  },
  SLOW,
);

test(
  "installed from git, the package builds itself and runs the counter",
  async () => {
    const repository = join(scratch, "repository");
    const files = (
      await run(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
    ).split("\0");
    for (const file of files)
      if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file));
    await run(repository, "git", "init", "--quiet");
    await run(repository, "git", "add", "--all");
    await run(
      repository,
      "git",
      "-c",
      "user.name=test",
      "-c",
      "user.email=test@example.test",
      "commit",
      "--quiet",
      "-m",
      "All",
    );
    const folder = join(scratch, "from-git");
    await installInto(folder, `git+${pathToFileURL(repository)}`);
    await expectToCount(folder);
  },
  SLOW,
);
