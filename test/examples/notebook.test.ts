// Tier: process
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import * as example from "../../playground/examples/notebook/app.ts";
import { Kernel } from "../../playground/examples/notebook/kernel.ts";
import { load, save } from "../../playground/examples/notebook/shelf.ts";
import { serve } from "../support/serve.ts";

// A kernel compiles the source as it starts, which takes seconds on a loaded machine.
vi.setConfig({ testTimeout: 240_000 });

const FIXTURE = new URL("fixtures/notebook-v1.json", import.meta.url);
const { announcement, ...app } = example;
let shelf: string;

beforeEach(() => {
  const folder = mkdtempSync(join(tmpdir(), "notebook-"));
  shelf = join(folder, "notebooks");
  mkdirSync(shelf);
  vi.stubEnv("DATA_DIR", folder);
  return () => rmSync(folder, { recursive: true });
});

test("the kernel redeclares, awaits, logs, names the line of an error and survives an exit", async () => {
  const kernel = new Kernel();
  onTestFinished(() => kernel.stop());
  const run = (source) => kernel.run(source);
  expect(await run("const a = 1; a")).toMatchObject({ text: "1" });
  expect(await run("const a = await Promise.resolve(2n); console.log('a is', a); ({ a })")).toEqual({
    log: "a is 2n",
    text: "{ a: 2n }",
  });
  expect(await run("1;\nmissing()")).toMatchObject({
    error: "Line 2: ReferenceError: missing is not defined",
  });
  expect((await run("1;\n\n)")).error).toMatch(/^Line 3: SyntaxError/);
  expect((await run("barChart({ a: NaN })")).error).toMatch(/^Line 1: .*finite numbers/);
  expect((await run("lineChart([-3, 0, 0.5])")).html).toContain("<polyline");
  expect(await run("require('node:path').basename('a/b')")).toMatchObject({ text: "'b'" });
  expect((await run("process.exit(3)")).error).toContain("exit code 3");
  expect(await run("typeof total")).toMatchObject({ text: "'undefined'" });
});

test("a version 1 notebook loads, however an editor has saved it", () => {
  const cells = [
    { kind: "markdown", source: "# Café sums" },
    { kind: "code", source: "const price = 6;\nprice * 7" },
  ];
  copyFileSync(FIXTURE, join(shelf, "Plain.json"));
  const text = `\ufeff${readFileSync(FIXTURE, "utf8").replaceAll("\n", "\r\n")}`;
  writeFileSync(join(shelf, "Marked.json"), text);
  writeFileSync(join(shelf, "Wide.json"), text, "utf16le");
  expect(["Plain", "Marked", "Wide"].map(load)).toEqual([cells, cells, cells]);
});

test("an unknown version, another notebook and a bad name are refused, and nothing is written", () => {
  const future = '{ "version": 2, "cells": [] }';
  writeFileSync(join(shelf, "Future.json"), future);
  copyFileSync(FIXTURE, join(shelf, "Other.json"));
  expect(() => load("Future")).toThrow("format version 2");
  expect(() => save("Future", [], null)).toThrow("format version 2");
  expect(() => save("Other", [], null)).toThrow("Another version");
  expect(() => save("../up", [], null)).toThrow("cannot name a notebook");
  expect(readFileSync(join(shelf, "Future.json"), "utf8")).toBe(future);
  expect(load("Other")).toHaveLength(2);
});

test("it prints its address, and refuses a request without the token", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const { url } = await serve({ ...app, announcement });
  expect((await fetch(url)).status).toBe(403);
  expect((await fetch(/http\S+/.exec(log.mock.calls[0][0])[0])).status).toBe(200);
});
