import {
  body,
  button,
  Compression,
  Extension,
  markdown,
  p,
  parseHtml,
  raw,
  route,
  Session,
  style,
} from "toolips";
import { expect, test } from "vitest";
import { serveLive } from "../support/live.ts";
import { serve } from "../support/serve.ts";
import { fetchPage, wire } from "../support/wire.ts";

const POLICY = "content-security-policy";
const strict = (nonce) => `script-src 'nonce-${nonce}' 'strict-dynamic'; style-src 'nonce-${nonce}'`;
const nonceOf = (response) => /'nonce-(.*?)'/.exec(response.headers.get(POLICY))[1];
const tags = (html) => html.match(/<(script|style)\b[^>]*>/g);

class LatePolicy extends Extension {
  onResponse(c) {
    c.setHeader(POLICY, strict(c.nonce));
  }
}

const own = () => [
  style("p", { color: "red" }),
  p({ text: "é" }).style(style(".carried", { color: "blue" })),
  button("local").onClient("click", (cl) => cl.alert("hi")),
];
const foreign = () => [
  raw('<script data-toolips-asset src="/evil.js"></script><style data-toolips-asset>b{color:red}</style>'),
  parseHtml("<script>evil()</script><style>i{color:red}</style>"),
  markdown("<script>evil()</script>", { html: true }),
];

test.each([
  ["whole", false, false],
  ["streamed", true, false],
  ["live", false, true],
  ["live and streamed", true, true],
])(
  "in a %s answer, a nonce that a hook asks for last is on toolips' own elements only",
  async (_, streams, isLive) => {
    const session = new Session();
    const home = route("/", async (c) => {
      if (isLive) session.page(c);
      c.write(body(foreign()));
      if (streams) await c.flush();
      c.write(own(), foreign());
    });
    for (const more of [{}, { compression: new Compression({ threshold: 0 }) }]) {
      const { url } = await serve({ session, ...more, policy: new LatePolicy(), home });
      const [first, second] = [await fetchPage(url), await fetchPage(url)];
      const nonce = nonceOf(first.response);
      expect(nonce).toMatch(/^[\w-]{24}$/);
      expect(nonceOf(second.response)).not.toBe(nonce);
      const stamped = tags(first.html).filter((tag) => tag.includes(` nonce="${nonce}"`));
      expect(stamped.map((tag) => /^<(\w+)/.exec(tag)[1]).sort()).toEqual(["script", "style", "style"]);
      expect(stamped.join()).not.toContain("evil");
      expect(first.html).not.toMatch(/nonce[^>]*>(evil|b\{|i\{)/);
      expect([tags(first.html).length, first.html.endsWith("</html>")]).toEqual([13, true]);
    }
  },
);

test("with no policy and no call, an answer has no nonce", async () => {
  const { html, response } = await fetchPage((await serveLive(() => body(own()))).url);
  expect([html.includes("nonce"), response.headers.has("x-toolips-nonce")]).toEqual([false, false]);
});

test.each([POLICY, `${POLICY}-report-only`])(
  "a nonce that the host's %s names is the answer's",
  async (header) => {
    const seen = [];
    const { url } = await serveLive((_, c) => {
      c.response.setHeader(header, strict("Host+s/own=="));
      if (c.args.ask) seen.push(c.nonce);
      return body(own());
    });
    for (const query of ["", "?ask=1"]) {
      const { html } = await fetchPage(url + query);
      expect(tags(html).map((tag) => tag.includes('nonce="Host+s/own=="'))).toEqual([true, true, true]);
      expect(html.includes("data-toolips-lax")).toBe(header !== POLICY);
    }
    expect(seen).toEqual(["Host+s/own=="]);
  },
);

test("a patch and a late re-sync have the nonce on toolips' own styles only", async () => {
  const add = (cm) => cm.append("all", style("q::after", { content: '"\\\\ <"' }), foreign());
  const { url, page } = await serveLive((_, c) => {
    c.setHeader(POLICY, strict(c.nonce));
    return body("all", style("u", { color: "red" }), button("add").on("click", add));
  });
  const client = await wire(url);
  const nonce = nonceOf(client.page.response);
  const stamped = (html) => Array.from(html.matchAll(/<(\w+) nonce="(.*?)">(.)/g), (match) => match.slice(1));
  expect([client.messages[0][1].nonce, page().connection.nonce]).toEqual([nonce, nonce]);
  expect(stamped((await client.ask("add")).at(-1)[3])).toEqual([["style", nonce, "q"]]);
  for (let other = 0; other < 20_000; other++) `${style(`.other${other}`, { color: "red" })}`;
  client.socket.send('["sync"]');
  await client.until(() => client.operations.at(-1)[0] === "sync");
  expect(stamped(client.operations.at(-1)[1])).toEqual([
    ["style", nonce, "u"],
    ["style", nonce, "q"],
  ]);
});

test("a partitioned Session's cookies can be sent from another site's frame", async () => {
  const { response } = await fetchPage((await serveLive(() => body(), { partitioned: true })).url);
  const reach = response.headers
    .getSetCookie()
    .map((line) => line.match(/Secure|Partitioned|SameSite=\w+/g).sort());
  expect(reach).toEqual(Array(2).fill(["Partitioned", "SameSite=None", "Secure"]));
  expect(() => new Session({ partitioned: "yes" })).toThrow(/partitioned/);
});
