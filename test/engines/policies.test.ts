// Pages under a Content-Security-Policy with a nonce, strict-dynamic and Trusted Types.
import {
  a,
  body,
  button,
  defer,
  div,
  Extension,
  htmlDocument,
  iframe,
  input,
  island,
  markdown,
  p,
  parseHtml,
  raw,
  route,
  Session,
  script,
  style,
} from "toolips";
import { expect, test } from "vitest";
import { files } from "../assets/support.ts";
import { counter, expectToCount } from "../session/counter.ts";
import { useUploadFolder } from "../session/upload-support.ts";
import { serveLive, untilLive } from "../support/live.ts";
import { relay } from "../support/relay.ts";
import { serve } from "../support/serve.ts";
import { inEachEngine } from "./driver/index.ts";

useUploadFolder();
const TYPES = "require-trusted-types-for 'script'; trusted-types toolips";
const strict = (nonce) =>
  `script-src 'nonce-${nonce}' 'strict-dynamic'; style-src 'nonce-${nonce}'; ${TYPES}`;

class Policy extends Extension {
  constructor(policyFor = strict) {
    super();
    this.policyFor = policyFor;
  }

  onResponse(c) {
    c.setHeader("content-security-policy", this.policyFor(c.nonce));
  }
}

const note = (word) => `(window.ran ??= []).push("${word}")`;
const code = route("/code/:word", (c) =>
  c.respond(note(c.params.word), { headers: { "content-type": "text/javascript" } }),
);
const ran = (tab) => tab.evaluate("window.ran ?? []");
const colorOf = (tab, name) =>
  tab.evaluate((id) => getComputedStyle(document.getElementById(id)).color, name);
const [RED, BLACK] = ["rgb(255, 0, 0)", "rgb(0, 0, 0)"];

/** Scripts that a visitor may have written, and last one of the app's, which notes `word`. */
const scripts = (nonce, word) => [
  raw(`<script>${note("raw")}</script><script data-toolips-asset src="/code/file"></script>`),
  raw(
    `<script nonce="guess" type="module">${note("guess")}</script><svg><script>${note("svg")}</script></svg>`,
  ),
  ["open", "closed"].map((mode) =>
    raw(
      `<div class="${mode}"><template shadowrootmode="${mode}" shadowrootclonable><b>Shown</b><script>${note(mode)}</script></template></div>`,
    ),
  ),
  parseHtml(`<script src="/code/parsed"></script>`),
  markdown(`<script>${note("markdown")}</script>`, { html: true }),
  script({ nonce, src: `/code/${word}` }),
];
const styles = (name) => [
  style(`#${name}-sheet`, { color: "red" }),
  p(`${name}-sheet`),
  p(`${name}-carried`).style(style(`.${name}`, { color: "red" })),
  raw(`<style>#${name}-raw { color: red }</style><p id="${name}-raw"></p>`),
];
const expectStyles = (tab, name) =>
  expect
    .poll(() => Promise.all(["sheet", "carried", "raw"].map((kind) => colorOf(tab, `${name}-${kind}`))))
    .toEqual([RED, RED, BLACK]);

inEachEngine((open, engine) => {
  test("patches, a revival and a navigation run and style what the page's load would, and no more", async () => {
    const session = new Session();
    let added = 0;
    const home = route("/:name", (c) => {
      const { name } = c.params;
      const add = (cm) =>
        cm.append("box", styles(`added${++added}`), scripts(cm.page.connection.nonce, `added${added}`));
      return htmlDocument(
        { head: script({ nonce: c.nonce, text: note("head") }) },
        counter(
          button("add", { text: "Add" }).on("click", add),
          a("next", { href: "/two", text: "Next", "data-toolips-navigate": true }),
          div("box"),
          styles(name),
          scripts(c.nonce, name),
        ),
      );
    });
    const server = await serve({
      session,
      policy: new Policy(),
      code,
      home,
      icon: route("/favicon.ico", ""),
    });
    const tab = await open(`${server.url}/one`);
    const expected = ["head", "one"];
    const check = async (name) => {
      await expect.poll(() => ran(tab)).toEqual(expected);
      await expectStyles(tab, name);
    };
    const add = async () => {
      const name = `added${added + 1}`;
      expected.push(name);
      await tab.click("#add");
      await check(name);
    };
    await check("one");
    await add();

    [...session.pages.values()][0].core.abandon();
    await tab.waitForFunction("box.childElementCount === 0");
    await check("one");
    await add();

    await tab.click("#next");
    expected.push("two");
    await check("two");
    await add();
    await expectToCount(tab, 1);
  });

  test("a counter loads its extras, uploads, islands and polling under the policy, with no violation", async () => {
    const paint = island(
      files({
        "paint.ts": 'import "./paint.css"; export default (element) => { element.textContent = "painted"; };',
        "paint.css": "#paint { color: red }",
      })("paint.ts"),
    );
    const { url, server, page } = await serveLive(() => counter(div("box")));
    await server.extensions.add(new Policy());
    const tab = await open((await relay(url, { upgrades: "strip" })).url);
    await tab.evaluate(
      "window.violations = []; addEventListener('securitypolicyviolation', (event) => violations.push(event.violatedDirective + event.sample))",
    );
    await expectToCount(tab, 1);
    const pick = input("pick", { type: "file" }).on("change", (cm) =>
      cm.setText("count", cm.event.files[0].size),
    );
    const frame = (text) => iframe("frame", { srcdoc: raw(text) });
    page().update((cm) => cm.append("box", pick, div("paint", { island: paint() }), frame("one")));
    await expect.poll(() => tab.textContent("#paint")).toBe("painted");
    expect(await colorOf(tab, "paint")).toBe(RED);
    page().update((cm) => cm.update(frame("two")));
    await tab.waitForFunction("frame.contentDocument.body?.textContent === 'two'");
    await tab.setInputFiles("#pick", { name: "a", buffer: "12345" });
    await expect.poll(() => tab.textContent("#count")).toBe("5");
    expect(await tab.evaluate("violations")).toEqual([]);
  });

  test("with no Session, deferred parts, islands and client callbacks keep to the policy", async () => {
    const say = island(
      files({ "say.ts": 'export default (element) => { element.textContent = "said"; };' })("say.ts"),
    );
    const home = route("/", (c) =>
      body(
        div("say", { island: say() }),
        div("box"),
        button("add", { text: "Add" }).onClient("click", (cl) => cl.append("box", scripts(c.nonce, "added"))),
        defer(
          new Promise((resolve) => setTimeout(resolve, 100, [styles("part"), scripts(c.nonce, "part")])),
          { fallback: p({ text: "Wait" }) },
        ),
      ),
    );
    const tab = await open((await serve({ policy: new Policy(), code, home })).url);
    await expect.poll(() => ran(tab)).toEqual(["part"]);
    await expectStyles(tab, "part");
    expect(await tab.evaluate("document.querySelector('.open').shadowRoot.textContent")).toBe("Shown");
    await tab.click("#add");
    await expect.poll(() => ran(tab)).toEqual(["part", "added"]);
    await expect.poll(() => tab.textContent("#say")).toBe("said");
  });

  test("with no strict-dynamic, the browser judges a patch's scripts", async () => {
    const { url, server, page } = await serveLive(() => counter(div("box")));
    server.routes.add(code);
    await server.extensions.add(new Policy((nonce) => `script-src 'self' 'nonce-${nonce}'`));
    const tab = await open(url);
    await untilLive(tab);
    page().update((cm) => cm.append("box", scripts(page().connection.nonce, "own")));
    await expect.poll(() => ran(tab)).toContain("own");
    expect((await ran(tab)).filter((word) => word !== "file")).toEqual(["parsed", "own"]);
  });

  test("a policy in a meta element is kept to as well", async () => {
    const { url, server, page } = await serveLive((_, c) => {
      c.setHeader("content-security-policy", "frame-ancestors 'none'");
      const head = raw(`<meta http-equiv="Content-Security-Policy" content="${strict(c.nonce)}">`);
      return htmlDocument({ head }, counter(div("box")));
    });
    server.routes.add(code);
    const tab = await open(url);
    await untilLive(tab);
    page().update((cm) => cm.append("box", scripts(page().connection.nonce, "own")));
    await expect.poll(() => ran(tab)).toEqual(["own"]);
  });

  // WebKitGTK takes no Secure cookie over plain HTTP, even from this machine.
  test.skipIf(engine === "webkit").each([true, false])(
    "in another site's frame, a page is live only with a partitioned cookie (%s)",
    async (partitioned) => {
      const tell = `for (const type of ["live", "closed"]) addEventListener("toolips:" + type, () => parent.postMessage(type, "*"))`;
      const { url } = await serveLive(
        () => counter(script({ text: tell })),
        { partitioned },
        { host: "127.0.0.1" },
      );
      const outer = route("/", () =>
        body(
          script({ text: "onmessage = ({ data }) => (window.state = data)" }),
          iframe({ src: url.replace("127.0.0.1", "localhost") }),
        ),
      );
      const tab = await open((await serve({ outer }, { host: "127.0.0.1" })).url);
      await expect.poll(() => tab.evaluate("window.state")).toBe(partitioned ? "live" : "closed");
    },
  );
});
