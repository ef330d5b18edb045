import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";
import { runsOverBoth, type Tier, testsOf } from "./test/support/tiers.ts";

const { paths } = JSON.parse(readFileSync(new URL("tsconfig.json", import.meta.url), "utf8")).compilerOptions;
const alias = Object.entries<[string]>(paths).map(([name, [file]]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(file, import.meta.url)),
}));

const UNPACK = "test/support/browser-path.ts";
const RESET = "test/support/reset.ts";

const project = (name: string, options: TestProjectInlineConfiguration["test"]) => ({
  resolve: { alias },
  // No tsconfig includes the tests, so none would give them these settings.
  oxc: { jsx: { runtime: "automatic" as const, importSource: "toolips" } },
  test: {
    name,
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000, interval: 20 }, requireAssertions: true },
    ...options,
  },
});

/** A tier, and beside it those of its files that also run over plain HTTP. */
function withHttp(tier: Tier, options: TestProjectInlineConfiguration["test"]) {
  const include = testsOf(tier);
  return [
    project(tier, { ...options, include }),
    project(`${tier}-http`, {
      ...options,
      include: include.filter(runsOverBoth),
      env: { TRANSPORT: "http" },
    }),
  ];
}

/** The longest files are in the `package` tier. Begun late, one would run on alone at the end. */
class PackageFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const rank = ({ project }: TestSpecification) => (project.name === "package" ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    globalSetup: "test/support/setup.ts",
    // Tests often wait for a browser or a process, so one more worker than cores keeps them all busy.
    maxWorkers: Math.min(availableParallelism() + 1, 8),
    sequence: { sequencer: PackageFirst },
    projects: [
      ...withHttp("quick", {
        setupFiles: [RESET, "test/support/no-processes.ts", "test/support/no-sessions.ts"],
        isolate: false,
      }),
      ...withHttp("browser", {
        globalSetup: UNPACK,
        setupFiles: RESET,
        isolate: false,
      }),
      ...withHttp("process", { globalSetup: UNPACK }),
      project("package", {
        include: testsOf("package"),
        globalSetup: [UNPACK, "test/support/built.ts"],
        // Node loads the build itself, so its "toolips" is not turned into the source.
        server: { deps: { external: [/\/dist\//] } },
      }),
      project("types", {
        include: [],
        typecheck: { enabled: true, include: ["test/**/*.test-d.{ts,tsx}"], tsconfig: "test/tsconfig.json" },
      }),
    ],
  },
});
