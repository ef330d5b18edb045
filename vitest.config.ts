import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";
import { testsOf } from "./test/support/tiers.ts";

const { paths } = JSON.parse(readFileSync(new URL("tsconfig.json", import.meta.url), "utf8")).compilerOptions;
const alias = Object.entries<[string]>(paths).map(([name, [file]]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(file, import.meta.url)),
}));

const UNPACK = "test/support/browser-path.ts";
const RESET = "test/support/reset.ts";

const project = (name: string, options: TestProjectInlineConfiguration["test"]) => ({
  resolve: { alias },
  test: {
    name,
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000, interval: 20 }, requireAssertions: true },
    ...options,
  },
});

export default defineConfig({
  test: {
    globalSetup: "test/support/setup.ts",
    maxWorkers: availableParallelism(),
    projects: [
      project("quick", {
        include: testsOf("quick"),
        setupFiles: [RESET, "test/support/no-processes.ts"],
        isolate: false,
      }),
      project("browser", { include: testsOf("browser"), globalSetup: UNPACK }),
      project("process", { include: testsOf("process"), globalSetup: UNPACK }),
      project("types", {
        include: [],
        typecheck: { enabled: true, include: ["test/**/*.test-d.ts"], tsconfig: "test/tsconfig.json" },
      }),
    ],
  },
});
