// Transports: both
import { createHash, randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { button, div, form, input, p, progress, Upload } from "toolips";
import { expect, test } from "vitest";
import { chosen, useUploadFolder } from "../session/upload-support.ts";
import { serveLive, untilLive } from "../support/live.ts";
import { relay } from "../support/relay.ts";
import { transport } from "../support/transport.ts";
import { inEachEngine } from "./driver/index.ts";

const temporaryFiles = useUploadFolder();
const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");
const picker = (props = {}) => input("pick", { type: "file", multiple: true, ...props });

inEachEngine((open, engine) => {
  /** Opens a page whose reading of files can be held back, and which counts files' bytes and lists events. */
  async function visit(url) {
    const tab = await open(url);
    await untilLive(tab);
    await tab.evaluate(() => {
      const { arrayBuffer } = Blob.prototype;
      const wire = Object.assign(window, {
        allowance: Number.POSITIVE_INFINITY,
        bytes: 0,
        held: [],
        seen: [],
      });
      Blob.prototype.arrayBuffer = async function () {
        const isSent =
          wire.bytes < wire.allowance || (await new Promise((resolve) => wire.held.push(resolve)));
        if (isSent) wire.bytes += this.size;
        return arrayBuffer.call(this);
      };
      addEventListener("toolips:upload", ({ detail }) => wire.seen.push(detail));
    });
    return Object.assign(tab, {
      hold: (after = 1) => tab.evaluate((bytes) => Object.assign(window, { allowance: bytes }) && 0, after),
      release: () => tab.evaluate("allowance = Infinity; for (const go of held.splice(0)) go(true)"),
      states: () => tab.evaluate("[...new Set(seen.map(({ state }) => state))]"),
      untilHeld: () => expect.poll(() => tab.evaluate("held.length")).toBeGreaterThan(0),
    });
  }

  /** A callback that lists the names of each event's files. */
  function collector() {
    const names = [];
    return { names, take: (cm) => names.push(cm.event.files.map(({ name }) => name).join()) };
  }

  test("chosen files reach the callback intact, on disk, and are removed after it", async () => {
    const big = randomBytes(3_000_001);
    const got = [];
    const shown = [];
    const { url } = await serveLive(
      (_, c) => {
        c.setHeader("content-security-policy", "script-src 'self'");
        const save = async (cm) => {
          for (const file of cm.event.files) {
            const onDisk = file instanceof Upload && existsSync(file.path);
            got.push([file.name, file.type, file.size, digest(await file.bytes()), onDisk]);
          }
          cm.setValue("pick", "").setText("out", "saved");
        };
        const onProgress = (cm, { percent }) => shown.push(percent) && cm.set("bar", { value: percent });
        return [
          picker().on("change", save, { upload: { onProgress } }),
          progress("bar", { max: 100 }),
          p("out"),
        ];
      },
      {},
      { basePath: "/app" },
    );
    const tab = await visit(url);
    const scripts = () => tab.evaluate(() => [...document.scripts].length);
    const loaded = transport === "http" ? 2 : 1;
    expect(await scripts()).toBe(loaded);
    await tab.setInputFiles(
      "#pick",
      chosen("résumé <1>.txt", "héllo"),
      chosen("empty.txt", ""),
      chosen("big.png", big),
    );
    await tab.waitForSelector("#out:text('saved')");
    expect(got).toEqual([
      ["résumé <1>.txt", "text/plain", 6, digest("héllo"), true],
      ["empty.txt", "text/plain", 0, digest(""), true],
      ["big.png", "image/png", big.length, digest(big), true],
    ]);
    expect(shown).toEqual([0, ...shown.slice(1, -1).sort((one, other) => one - other), 100]);
    expect(await tab.getAttribute("#bar", "value")).toBe("100");
    expect(await tab.evaluate("seen.at(-1)")).toMatchObject({
      state: "done",
      loaded: 3_000_007,
      total: 3_000_007,
    });
    expect(await tab.inputValue("#pick")).toBe("");
    expect(await tab.getAttribute("#pick", "aria-busy")).toBe(null);
    await expect.poll(temporaryFiles).toEqual([]);
    expect(await tab.problems()).toEqual([]);
  });

  test("a submit brings its named inputs' files once, and spares what was typed meanwhile", async () => {
    const got = [];
    const { url } = await serveLive(() =>
      form(
        input("note", { name: "note" }),
        picker({ name: "photo" }),
        input({ type: "file", name: "none" }),
        button("go"),
      ).on("submit", (cm) => {
        got.push([cm.event.form.note, cm.event.files.map(({ field, name }) => `${field}:${name}`)]);
        cm.setValue("note", "");
      }),
    );
    const tab = await visit(url);
    await tab.hold();
    await tab.fill("#note", "first");
    await tab.setInputFiles("#pick", chosen("a.bin", randomBytes(200_000)));
    await tab.dblclick("#go");
    await tab.untilHeld();
    await tab.fill("#note", "first, then more");
    await tab.release();
    await expect.poll(() => tab.inputValue("#note")).toBe(", then more");
    await tab.evaluate("pick.value = ''");
    await tab.click("#go");
    await expect
      .poll(() => got)
      .toEqual([
        ["first", ["photo:a.bin"]],
        [", then more", []],
      ]);
  });

  test("clicks overtake an upload, while later files and the form's submit wait for it", async () => {
    const { names, take } = collector();
    const { url } = await serveLive(() => [
      form(picker().on("change", take), button("go")).on("submit", () => names.push("submit")),
      button("other").on("click", () => names.push("click")),
    ]);
    const tab = await visit(url);
    await tab.hold();
    await tab.setInputFiles("#pick", chosen("one", randomBytes(200_000)));
    await tab.setInputFiles("#pick", chosen("two", "2"));
    await tab.click("#go");
    await tab.click("#other");
    await tab.untilHeld();
    await expect.poll(() => names).toEqual(["click"]);
    expect(await tab.getAttribute("#pick", "aria-busy")).toBe("true");
    await tab.release();
    await expect.poll(() => names).toEqual(["click", "one", "two", "submit"]);
  });

  test("dropped files arrive, and a refused drop raises an alert", async () => {
    const { names, take } = collector();
    const { url } = await serveLive(() =>
      div("zone", "Drop").on("drop", take, { upload: { accept: ".txt" } }),
    );
    const tab = await visit(url);
    for (const name of ["a.exe", "B.TXT"]) {
      await tab.evaluate((name) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File(["x"], name));
        document.getElementById("zone").dispatchEvent(new DragEvent("drop", { dataTransfer }));
      }, name);
    }
    await expect.poll(tab.dialogs).toEqual(['"a.exe" is not of an accepted type: .txt (upload.accept).']);
    await expect.poll(() => names).toEqual(["B.TXT"]);
  });

  test("a refusal shows on the input and names the limit before a byte is sent; the next file works", async () => {
    const { names, take } = collector();
    const { url } = await serveLive(() => picker().on("change", take), {}, { limits: { upload: 2048 } });
    const tab = await visit(url);
    const complaint = () => tab.evaluate("pick.validationMessage");
    await tab.setInputFiles("#pick", chosen("big.bin", randomBytes(2049)));
    await expect.poll(complaint).toBe('"big.bin" is over the limit of 2 KiB (limits.upload).');
    expect(await tab.evaluate("[bytes, pick.value, seen.at(-1).code]")).toEqual([0, "", "UPLOAD_TOO_LARGE"]);
    await tab.setInputFiles("#pick", chosen("fits.bin", randomBytes(2048)));
    await expect.poll(() => names).toEqual(["fits.bin"]);
    expect(await complaint()).toBe("");
  });

  test.each([
    ["the server", (one) => one.on("click", (cm) => cm.cancelUploads())],
    ["the browser", (one) => one.onClient("click", (cl) => cl.emit("toolips:cancel-uploads"))],
    ["removing the input", (one) => one.on("click", (cm) => cm.remove("pick"))],
  ])("%s cancels an upload, and its file is removed", async (how, bind) => {
    const { names, take } = collector();
    const onFailure = (cm, { code }) => cm.setText("out", code);
    const { url } = await serveLive(() => [
      picker().on("change", take, { upload: { onFailure } }),
      bind(button("stop")),
      p("out"),
    ]);
    const tab = await visit(url);
    await tab.hold();
    await tab.setInputFiles("#pick", chosen("big.bin", randomBytes(500_000)));
    await tab.untilHeld();
    await expect.poll(temporaryFiles).toHaveLength(1);
    await tab.click("#stop");
    if (how === "removing the input")
      await tab.waitForSelector("#pick", { state: "detached" }).then(tab.release);
    await tab.waitForSelector("#out:text('UPLOAD_CANCELLED')");
    await expect.poll(temporaryFiles).toEqual([]);
    expect(await tab.states()).toEqual(["progress", "cancelled"]);
    expect([names, await tab.dialogs(), await tab.problems()]).toEqual([[], [], []]);
  });

  test.each([
    ["goes on where a cut socket left it", (page) => page.core.outbox.socket.terminate(), false],
    ["begins again when its page is revived", (page) => page.core.abandon(), true],
  ])("an upload %s", async (_, disturb, beginsAgain) => {
    const big = randomBytes(2_000_000);
    const got = [];
    const { url, page } = await serveLive((live) => {
      live.state({});
      return picker().on("change", async (cm) => got.push(digest(await cm.event.files[0].bytes())));
    });
    const tab = await visit(url);
    await tab.hold(600_000);
    await tab.setInputFiles("#pick", chosen("big.bin", big));
    await tab.untilHeld();
    await tab.waitForFunction("seen.at(-1).loaded === bytes");
    const before = await tab.evaluate(
      "addEventListener('toolips:offline', () => { allowance = Infinity; held.pop()?.(false) }); bytes",
    );
    disturb(page());
    await expect.poll(() => got).toEqual([digest(big)]);
    expect(await tab.evaluate("bytes")).toBe(big.length + (beginsAgain ? before : 0));
    await expect.poll(temporaryFiles).toEqual([]);
  });

  test("files chosen while offline are sent when the page is live again", async () => {
    const { names, take } = collector();
    const { url } = await serveLive(() => picker().on("change", take));
    const network = await relay(url);
    const tab = await visit(network.url);
    network.offline = true;
    network.cut();
    await tab.waitForSelector('html[data-toolips="offline"]');
    await tab.evaluate("addEventListener('error', ({ target }) => (window.failed = target.src), true)");
    await tab.setInputFiles("#pick", chosen("late.txt", "x"));
    await tab.waitForFunction("failed.endsWith('.uploads.js')");
    network.offline = false;
    await expect.poll(() => names).toEqual(["late.txt"]);
  });

  test("leaving during an upload asks first, and removes the file", async () => {
    const { url, page } = await serveLive(() => [picker().on("change", () => {}), button("touch")]);
    const tab = await visit(url);
    const first = page();
    await tab.click("#touch");
    await tab.hold();
    await tab.setInputFiles("#pick", chosen("big.bin", randomBytes(500_000)));
    await expect.poll(temporaryFiles).toHaveLength(1);
    await tab.reload();
    // Under a driver, WebKit leaves without asking.
    expect(await tab.dialogs()).toHaveLength(engine === "webkit" ? 0 : 1);
    await expect.poll(() => first.closed).toBe(true);
    await expect.poll(temporaryFiles).toEqual([]);
  });
});
