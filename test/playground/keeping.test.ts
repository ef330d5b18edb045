import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { toolipsDependency } from "toolips";
import { expect, test } from "vitest";
import { counter, usePlayground } from "./support.ts";

const { open, dir, restart } = usePlayground();
const onDisk = (id) => join(dir, "sketches", `${id}.json`);
const saved = (id) => JSON.parse(readFileSync(onDisk(id), "utf8"));

async function exported(tab, choice) {
  const files = Object.entries(await tab.exported(choice));
  return Object.fromEntries(files.map(([path, bytes]) => [path, `${bytes}`]));
}

test("a sketch, with a file added to it, is still there after a restart", async () => {
  const first = await open("&example=blank");
  await first.fill("#name", "My counter");
  await first.write(counter({ title: "Kept" }));
  await first.getByLabel("New file", { exact: true }).click();
  await first.getByLabel("Name of the new file").fill("notes/todo.md");
  await first.keyboard.press("Enter");
  await first.getByLabel(/^notes\/todo.md\./).waitFor();
  await first.keyboard.type("Water the tulips");
  await expect.poll(() => saved("my-counter").files["notes/todo.md"]).toBe("Water the tulips");
  await first.getByLabel("Delete notes/todo.md").click();
  await first.getByRole("button", { name: "Undo" }).click();
  await first.getByLabel("Delete notes/todo.md").waitFor();
  expect(first.url()).toContain("&sketch=my-counter");

  await restart();
  await first.waitForSelector("#offline");
  const tab = await open();
  await tab.choose("My counter", "#sketches");
  await tab.preview().getByText("Kept").waitFor();
  await tab.getByRole("button", { name: "notes/todo.md" }).click();
  await expect.poll(() => tab.innerText("#editor .cm-content")).toBe("Water the tulips");
});

test("a version 1 sketch runs, and an error in its template shows with its line", async () => {
  mkdirSync(join(dir, "sketches"), { recursive: true });
  copyFileSync(new URL("fixtures/sketch-v1.json", import.meta.url), onDisk("menu"));
  const tab = await open("&sketch=menu");
  expect(await tab.preview().locator("h1").textContent()).toBe("Crêpe");
  await tab.getByRole("button", { name: "pages/menu.html" }).click();
  await tab.getByLabel(/^pages\/menu.html\./).waitFor();
  await tab.write(`<h1>Today</h1>\n<p>\${dsih}</p>`);
  await expect.poll(tab.problem).toMatch(/\npages\/menu\.html:2\s*<p>/);
});

test("a sketch of an unknown version is refused and left as it is", async () => {
  const future = '{ "version": 2, "name": "Welcome" }';
  mkdirSync(join(dir, "sketches"), { recursive: true });
  writeFileSync(onDisk("welcome"), future);
  const tab = await open("&sketch=welcome");
  expect(await tab.innerText("#notice")).toContain("format version 2");
  await tab.write(counter());
  await expect.poll(() => tab.inputValue("#name")).toBe("Welcome 2");
  expect(readFileSync(onDisk("welcome"), "utf8")).toBe(future);
});

test("the blog exports as a static site", async () => {
  const site = await exported(await open("&example=blog"), "Static site");
  expect(site["blog-site/index.html"]).toContain("Latest posts");
  expect(Object.keys(site)).toEqual(
    expect.arrayContaining(["blog-site/public/blog.css", "blog-site/posts/one-layout/index.html"]),
  );
});

test("a project lists the packages that its sketch imports", async () => {
  const project = await exported(await open("&example=api"), "Project folder");
  const { dependencies } = JSON.parse(project["api/package.json"]);
  expect(dependencies).toEqual({ toolips: toolipsDependency(), zod: expect.stringMatching(/^\^\d/) });
  expect(project["api/app.ts"]).toBe(readFileSync("playground/examples/api/app.ts", "utf8"));
});

test("a live page exports as it looks now, and says why it cannot be a static site", async () => {
  const tab = await open("&example=counter");
  await tab.preview().locator("#more").click();
  await tab.preview().getByText("1", { exact: true }).waitFor();
  const { "counter.html": page } = await exported(tab, "This page as HTML");
  expect(page).toMatch(/<style.*<h1 id="count"[^>]*>1<\/h1>/s);
  expect(page).not.toMatch(/<script|toolips/);
  await tab.getByRole("button", { name: "Export", exact: true }).click();
  await tab.getByRole("button", { name: "Static site" }).click();
  await expect.poll(() => tab.innerText("#notice")).toMatch(/cannot be a static site.*(callback|live)/s);
  // The playground has nowhere to give an export's options.
  expect(await tab.innerText("#notice")).not.toContain("ignore");
});
