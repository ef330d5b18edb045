// Transports: both
import fc from "fast-check";
import { body, button, html, li, ul } from "toolips";
import { expect, test } from "vitest";
import { unpack } from "../../src/session/protocol.ts";
import { pack } from "../../src/session/socket/packing.ts";
import { serveLive } from "../support/live.ts";
import { wire } from "../support/wire.ts";

const ODD = ['"', "\\", "\0", "\x01", "\t", "\n", "$&", "$1", "<", ">", "🌍", "\ud83c", " ", "]", "\u2028"];
const MARKUP = [
  '</td></tr><tr class="',
  '" data-toolips-k="',
  ' class="a rather long class"',
  '<i title=" $& 🌍">',
];

test("any message comes back as it was, on one line", () => {
  const row = fc.array(fc.constantFrom(...ODD, ...MARKUP), { minLength: 1, maxLength: 12 });
  let packed = 0;
  const comesBack = (pieces) => {
    const text = pieces.join("");
    const json = JSON.stringify([1, 0, 0, [["text", "a", text.repeat(20_000 / text.length)]]]);
    const sent = pack(json);
    if (sent.length < json.length) packed++;
    expect(sent.includes("\n") || !sent.isWellFormed()).toBe(false);
    expect(unpack(sent)).toBe(json);
  };
  fc.assert(fc.property(row, comesBack), { seed: 20, numRuns: 200 });
  expect(packed).toBeGreaterThan(50);
});

test("a text that repeats is no phrase", () => {
  const json = JSON.stringify([["children", "a", "<p>the same secret in each</p>".repeat(1000)]]);
  expect(pack(json).split("the same secret in each")).toHaveLength(1001);
});

test.each([
  ["templates", (id) => html`<li key=${id} class="row of a long list"><b>${id}</b> <i>left</i></li>`],
  ["builders", (id) => li({ key: id, class: "row of a long list", text: id })],
])("a long list of %s reaches a client that asks for it in half the bytes", async (_, row) => {
  const rows = () => Array.from({ length: 1000 }, (_, id) => row(id));
  const fill = () => button("fill").on("click", (cm) => cm.update(ul("list", rows())));
  const { url } = await serveLive(() => body(fill(), ul("list")));
  const ask = async (packed) => {
    const client = await wire(url, {}, { packed, parts: 0 });
    let bytes = 0;
    client.socket.on("message", (data) => {
      bytes += Buffer.byteLength(data);
    });
    return { operations: await client.ask("fill"), bytes };
  };
  const [plain, packed] = [await ask(0), await ask(1)];
  expect(packed.operations).toEqual(plain.operations);
  expect(packed.bytes).toBeLessThan(plain.bytes / 2);
});
