// These use the built package, so they need `npm run build` first, as `npm test` does.
import { execFile } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { INSTALL_TIME, installPackages } from "../support/example-packages.ts";
import { frozen, frozenProject, link, root } from "./project.ts";

const RUN_TIME = 240_000;
// These take a fixed port, reach for a Redis on one, or are a test file themselves.
const ONLY_COMPILED = /^manual\/(deploying-[24]|playground-3|routing-3|server-[23]|testing-1)$/;
const ADMIN = "examples/admin";

const namesIn = (group) =>
  readdirSync(join(frozen, group)).map((name) => `${group}/${name.replace(/\.ts$/, "")}`);
const names = [...namesIn("manual"), ...namesIn("examples"), "programs/own-kinds"].filter(
  (name) => name !== ADMIN && !ONLY_COMPILED.test(name),
);

let project: string;
beforeAll(() => {
  project = frozenProject(root);
});
afterAll(() => rmSync(project, { recursive: true, force: true, maxRetries: 3 }));

/** Runs Node in the project, and gives what it said if it failed. */
function failureOf(...args) {
  const env = { ...process.env, ADMIN_PASSWORD: undefined, DATA_DIR: undefined, DNS_PORT: undefined };
  return promisify(execFile)(process.execPath, args, { cwd: project, env, timeout: RUN_TIME }).then(
    () => "",
    (error) => `${error.message}${error.stdout}`,
  );
}

/** Runs checks in one process, and gives the outcome of each by its name. */
async function check(names) {
  const file = join(project, "results.json");
  rmSync(file, { force: true });
  const failure = await failureOf("--import", "tsx", "checks/run.mjs", file, ...names);
  const results = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
  return (name) => results[name] ?? `The process ended before this check did. ${failure}`;
}

test(
  "the released samples and examples compile against the built declarations",
  async () => {
    const compilerOptions = {
      strict: true,
      noUncheckedIndexedAccess: true,
      noImplicitOverride: true,
      verbatimModuleSyntax: true,
      module: "nodenext",
      target: "es2022",
      lib: ["esnext", "dom", "dom.iterable"],
      types: ["node"],
      skipLibCheck: true,
      noEmit: true,
      allowImportingTsExtensions: true,
    };
    writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    expect(await failureOf(join(root, "node_modules/typescript/bin/tsc"), "-p", ".")).toBe("");
  },
  RUN_TIME,
);

describe("on the built package", () => {
  let outcomeOf: (name: string) => string;
  beforeAll(async () => {
    outcomeOf = await check(names);
  }, 2 * RUN_TIME);

  test.for(names)("%s does what it did at the release", (name) => {
    expect(outcomeOf(name)).toBe("passed");
  });
});

test(
  `${ADMIN} does what it did at the release`,
  async () => {
    const installed = join(root, "playground", ADMIN);
    await installPackages(installed);
    link(project, "better-sqlite3", join(installed, "node_modules/better-sqlite3"));
    expect((await check([ADMIN]))(ADMIN)).toBe("passed");
  },
  INSTALL_TIME + RUN_TIME,
);
