import {
  a,
  asset,
  body,
  button,
  defer,
  div,
  Extension,
  exportSite,
  htmlDocument,
  type Island,
  img,
  island,
  li,
  link,
  mount,
  p,
  route,
  Session,
  script,
  template,
  ul,
  view,
} from "toolips";
import { expect, test } from "vitest";
import { files } from "../assets/support.ts";
import { folder, serve } from "../extensions/support.ts";
import { inEachEngine } from "./driver/index.ts";

const SOURCES = {
  "note.ts": `import "./note.css";
    export default function (element, { data, send, signal }) {
      const log = (...words) => (window.log ??= []).push([element.id, ...words].join(" "));
      log("start", data, getComputedStyle(element).color);
      element.addEventListener("note:ping", ({ detail }) => log("ping", detail), { signal });
      signal.addEventListener("abort", () => log("stop"));
      element.dataset.own = "kept";
      send("note:ready", { data });
      return { update: (next) => log("update", next) };
    }`,
  "note.css": "[data-toolips-island] { color: rgb(1, 2, 3) }",
  "throws.ts": 'export default () => { throw new Error("No luck"); };',
  "lazy.ts": `import dot from "./dot.svg";
    export default async (element) => {
      const { word } = await import("./word.ts");
      element.textContent = word + (await (await fetch(dot)).text()).length;
    };`,
  "word.ts": 'export const word = "lazy";',
  "dot.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>',
  "look.css": "body { margin-left: 33px }",
  "script.ts": 'import "./script.css"; import dot from "./dot.svg"; (window.dots ??= []).push(dot);',
  "script.css": "body { margin-right: 44px }",
};
const TEAL = "rgb(1, 2, 3)";

/** Allows only the app's own scripts, and can hold back the island's module. */
class Host extends Extension {
  held = Promise.resolve();
  hold() {
    let release: () => void;
    this.held = new Promise((resolve) => (release = resolve));
    return release;
  }
  async onRequest(c) {
    if (/\/note\.\w+\.js$/.test(c.path)) await this.held;
  }
  onResponse(c) {
    c.setHeader("content-security-policy", "script-src 'self'");
  }
}

async function site(routesFor) {
  const at = files(SOURCES);
  const [host, session] = [new Host(), new Session()];
  const routes = routesFor(island(at("note.ts")), at, session);
  const server = await serve({ host, session, ...routes }, { basePath: "/shop" });
  const page = () => [...session.pages.values()].findLast(({ connected }) => connected);
  return { server, url: `${server.url}/`, host, page };
}

const logOf = (tab) => expect.poll(() => tab.evaluate("window.log ?? []"));

inEachEngine((open) => {
  test("an island starts once, follows its data, stays through moves, and stops", async () => {
    let state: { rows: { id: string; data: number[] }[] };
    const heard = [];
    const { url, page, server } = await site((note) => {
      const Notes = view("Notes", (_, self) => {
        state = self.state({
          rows: [
            { id: "a", data: [1] },
            { id: "b", data: [2] },
          ],
        });
        const row = ({ id, data }) => li({ id, key: id, island: note(data) }, `${data}`);
        return ul(state.rows.map(row)).on("note:ready", (cm) => heard.push(cm.event.detail));
      });
      return { home: route("/", () => body(Notes())) };
    });
    const tab = await open(url);
    const log = [`a start 1 ${TEAL}`, `b start 2 ${TEAL}`];
    await logOf(tab).toEqual(log);
    await expect.poll(() => heard).toEqual([{ data: [1] }, { data: [2] }]);

    state.rows.reverse();
    state.rows[1].data.push(5);
    log.push("a update 1,5");
    await logOf(tab).toEqual(log);
    expect(await tab.allTextContents("li")).toEqual(["2", "1,5"]);

    state.rows = [state.rows[1], { id: "c", data: [3] }];
    log.push("b stop", `c start 3 ${TEAL}`);
    await logOf(tab).toEqual(log);
    page().update((cm) => cm.set("c", { island: null }));
    await logOf(tab).toEqual([...log, "c stop"]);
    expect(await tab.count("li[data-own=kept]")).toBe(2);
    expect([await tab.problems(), server.errors]).toEqual([[], []]);
  });

  test("an island runs in an open shadow root, however that arrived, and its host hears it", async () => {
    const heard = [];
    let host: (id: string) => unknown;
    const { url, page } = await site((note) => {
      const shade = (child) => template({ shadowrootmode: "open" }, child);
      host = (id) =>
        div(`${id}-host`, shade(div(shade(p({ id, island: note(1) }))))).on("note:ready", () =>
          heard.push(id),
        );
      return { home: route("/", () => body(div("list", host("a")))) };
    });
    const tab = await open(url);
    const log = [`a start 1 ${TEAL}`];
    await logOf(tab).toEqual(log);
    await expect.poll(() => heard).toEqual(["a"]);
    page().update((cm) => cm.remove("a-host").append("list", host("b")));
    await logOf(tab).toEqual([...log, "a stop", `b start 1 ${TEAL}`]);
    await expect.poll(() => heard).toEqual(["a", "b"]);
    // Islands that follow one another in a root share its one link to their styles.
    const root = 'document.getElementById("b-host").shadowRoot.firstChild.shadowRoot';
    await tab.evaluate(`${root}.firstChild.replaceWith(${root}.firstChild.cloneNode())`);
    await expect.poll(() => heard).toEqual(["a", "b", "b"]);
    expect(await tab.evaluate(`${root}.querySelectorAll("link").length`)).toBe(1);
  });

  test("nothing is lost while the first island of a page loads, which a patch has brought", async () => {
    const heard = [];
    let note: Island;
    const { url, page, host } = await site((own) => {
      note = own;
      return {
        home: route("/", () => body(p("mark")).on("note:ready", (cm) => heard.push(cm.event.detail))),
      };
    });
    const tab = await open(url);
    await tab.settle();
    expect(await tab.count("script")).toBe(1);
    const release = host.hold();
    page().update((cm) =>
      cm.append("mark", a("n", { island: note(1) })).emit("note:ping", 1, { target: "n" }),
    );
    page().update((cm) =>
      cm
        .set("n", { island: note(2) })
        .emit("note:ping", 2, { target: "n" })
        .setTitle("Sent"),
    );
    await tab.waitForFunction(() => document.title === "Sent");
    release();
    await logOf(tab).toEqual([`n start 2 ${TEAL}`, "n ping 1", "n ping 2"]);
    await expect.poll(() => heard).toEqual([{ data: 2 }]);
    page().update((cm) => cm.set("n", { island: note(3) }).emit("note:ping", 3, { target: "n" }));
    await expect.poll(() => tab.evaluate("log.slice(3)")).toEqual(["n update 3", "n ping 3"]);
    expect(await tab.problems()).toEqual([]);
  });

  test("a navigation starts the next page's islands, with their styles, and stops the last's", async () => {
    const { url } = await site((note) => {
      const page = (next, ...content) =>
        body(a("next", { href: `/shop/${next}`, "data-toolips-navigate": true, text: next }), content).on(
          "note:ready",
          () => {},
        );
      return {
        home: route("/", () => page("one")),
        one: route("/one", () => page("two", div("n", { island: note("one") }))),
        two: route("/two", () => page("", div("n", { island: note("two") }))),
      };
    });
    const tab = await open(url);
    await tab.settle();
    await tab.click("#next");
    await logOf(tab).toEqual([`n start one ${TEAL}`]);
    await tab.click("#next");
    await logOf(tab).toEqual([`n start one ${TEAL}`, "n stop", `n start two ${TEAL}`]);
    expect(await tab.problems()).toEqual([]);
  });

  test.each(["plain", "live"])(
    "on a %s page, a deferred part neither holds up an island nor lacks its own",
    async (kind) => {
      let finish: (content: unknown) => void;
      const { url } = await site((note) => ({
        blank: route("/blank", () => body()),
        home: route("/", () => {
          const late = new Promise((resolve) => (finish = resolve)).then(() =>
            div("late", { island: note(2) }),
          );
          // WebKit shows nothing of a stream until some hundred bytes have come.
          const page = body(p({ text: "text ".repeat(200) }), defer(late), div("early", { island: note(1) }));
          return kind === "live" ? page.on("note:ready", () => {}) : page;
        }),
      }));
      // A driver would wait for the page to end, but not for a frame that is added later.
      const tab = await open(`${url}blank`);
      await tab.evaluate(
        (src) => void document.body.append(Object.assign(document.createElement("iframe"), { src })),
        url,
      );
      const log = () => expect.poll(() => tab.evaluate("frames[0].log ?? []"));
      await log().toEqual([`early start 1 ${TEAL}`]);
      finish();
      await log().toEqual([`early start 1 ${TEAL}`, `late start 2 ${TEAL}`]);
      expect(await tab.problems()).toEqual([]);
    },
  );

  test("in a static export, islands and assets work, and one that throws harms no other", async () => {
    const at = files(SOURCES);
    const [note, throws, lazy] = ["note.ts", "throws.ts", "lazy.ts"].map((name) => island(at(name)));
    const src = asset(at("script.ts"));
    const home = route("/", () =>
      htmlDocument(
        {
          head: [
            link({ rel: "stylesheet", href: asset(at("look.css")) }),
            script({ src }),
            script({ src, type: "module" }),
          ],
        },
        div({ island: throws() }),
        div("lazy", { island: lazy() }),
        img("dot", { src: asset(at("dot.svg")) }),
        div("box"),
        button("add", { text: "Add" }).onClient("click", (cl) =>
          cl.append("box", div("n", { island: note("</script>") })).emit("note:ping", 1, { target: "n" }),
        ),
      ),
    );
    const out = folder();
    await exportSite({ home }, { out, basePath: "/shop" });
    const { url } = await serve({ host: new Host(), files: mount("/shop", out) });
    const tab = await open(`${url}/shop/`);
    await expect.poll(() => tab.allTextContents("#lazy")).toEqual([`lazy${SOURCES["dot.svg"].length}`]);
    await tab.click("#add");
    await logOf(tab).toEqual([`n start </script> ${TEAL}`, "n ping 1"]);
    await expect
      .poll(() =>
        tab.evaluate(() => {
          const { marginLeft, marginRight } = getComputedStyle(document.body);
          return [marginLeft, marginRight, dot.naturalWidth, dots.map((url) => url === dot.src)];
        }),
      )
      .toEqual(["33px", "44px", 9, [true, true]]);
    expect((await tab.problems()).filter((text) => !/No luck|^Error$/.test(text))).toEqual([]);
  });

  test("a row that shows an asset is found again for a click that was made before it moved", async () => {
    const { url } = await site((_, at) => {
      const Rows = view("Rows", (_, self) => {
        const { names } = self.state({ names: ["Ann", "Bob", "Cy", "Di"] });
        const remove = (name) =>
          button({ text: "Remove" }).on("click", () => names.splice(names.indexOf(name), 1));
        return ul(
          names.map((name) => li(img({ src: asset(at("dot.svg")) }), p({ text: name }), remove(name))),
        );
      });
      return { home: route("/", () => body(Rows())) };
    });
    const tab = await open(url);
    await tab.settle();
    await tab.evaluate(() => {
      for (const index of [0, 2]) document.querySelectorAll("button")[index].click();
    });
    await tab.settle();
    expect(await tab.allTextContents("p")).toEqual(["Bob", "Di"]);
  });
});
