import { cpSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { project, root } from "../../cli/support.ts";
import "../../support/built.ts";
import { wire } from "../../support/wire.ts";

/** A project outside the checkout that has toolips installed, the files of `fixtures/shop`, and these. */
export function shop(files = {}) {
  const { folder, write } = project();
  cpSync(join(import.meta.dirname, "fixtures/shop"), folder, { recursive: true });
  for (const entry of Object.entries(files)) write(...entry);
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(root, join(folder, "node_modules/toolips"), "junction");
  return folder;
}

export function uninstall(folder) {
  rmSync(join(folder, "node_modules"), { recursive: true });
}

export function formWith(text) {
  const body = new FormData();
  body.append("file", new File([text], "a.txt"));
  return { method: "POST", body };
}

/** Clicks and uploads on the shop's live page. */
export async function expectLivePage(url) {
  const page = await wire(url);
  await page.ask("more");
  expect(JSON.stringify(await page.ask("more"))).toContain('"2"');
  // Past 32 bytes, ws unmasks with an optional addon, which a bundler may have replaced with a stub.
  const text = "An upload. ".repeat(20);
  const id = page.fire("pick", " upload", {
    type: "change",
    files: [["", "a.txt", "text/plain", text.length]],
  });
  const state = () => page.messages.findLast(([kind]) => kind === "upload")?.[1].state;
  await expect.poll(state).toBe("receiving");
  const header = Buffer.alloc(16);
  header.writeDoubleBE(id);
  page.socket.send(Buffer.concat([header, Buffer.from(text)]));
  await expect.poll(state).toBe("complete");
  expect(await page.ask("pick", "change", { upload: id })).toEqual([["text", "echo", text]]);
}

/** Uses every route of the shop. */
export async function expectShop(url) {
  const text = async (path, init) => (await fetch(url + path, init)).text();
  await expectLivePage(url);
  const compressed = await fetch(`${url}/markdown`, { headers: { "accept-encoding": "gzip" } });
  expect(compressed.headers.get("content-encoding")).toBe("gzip");
  expect(await compressed.text()).toContain("<h1>Hi <em>there</em></h1>");
  expect(await text("/file")).toContain("Café for Zoë");
  expect(await text("/public/hello.txt", { headers: { range: "bytes=1-3" } })).toBe("ell");
  expect(await text("/docs/prices")).toContain("What a thing costs.");
  expect((await fetch(`${url}/download`)).headers.get("content-disposition")).toContain("attachment");
  expect(await text("/form", formWith("sent"))).toBe("sent");
  const [island] = /\/_toolips\/assets\/ui-menu[\w.]+/.exec(await text("/widget"));
  expect(await text(island)).toContain("showPopover");
  const [cookie] = (await fetch(`${url}/seal`)).headers.get("set-cookie").split(";");
  expect(await text("/seal", { headers: { cookie } })).toBe("1");
  const japanese = { "content-type": "text/plain; charset=shift_jis" };
  expect(await text("/text", { method: "POST", headers: japanese, body: Buffer.of(0x82, 0xa0) })).toBe("あ");
  const headers = {
    cookie: "a=1",
    "user-agent": "Mozilla/5.0 (Windows NT 10.0)",
    "x-forwarded-for": "192.0.2.7",
  };
  const visitor = await fetch(`${url}/visitor`, { headers });
  expect(visitor.headers.get("set-cookie")).toContain("seen=yes");
  expect(await visitor.json()).toEqual({ cookies: { a: "1" }, os: "Windows", ip: "192.0.2.7" });
}
