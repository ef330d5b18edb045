import { body, button, div, element, html, input, li, p, raw, style, table, td, tr, ul } from "toolips";
import { expect, test } from "vitest";
import { TOP } from "../../../src/components/html/nesting.ts";
import { recordClient } from "../../../src/components/modifier/client-modifier.ts";
import { Output } from "../../../src/components/render/output.ts";
import { write } from "../../../src/components/render/serialize.ts";
import { applyOperation } from "../../../src/session/document/operations.ts";
import { diffElement, insertContent, soleElement } from "../../../src/session/mirror/content.ts";
import { Mirror } from "../../../src/session/mirror/mirror.ts";
import { Transaction } from "../../../src/session/transaction.ts";

function mirrorOf(...content) {
  const out = new Output(true);
  const text = write(element("html", element("head"), body("main", content)), out, TOP, 0, 0);
  return new Mirror({ html: text, bindings: out.bindings }, { transaction: new Transaction(), onTwin() {} });
}

/** Applies what a recording modifier, such as a broadcast's, makes of some calls. */
function apply(mirror, calls) {
  return recordClient(calls).operations.flatMap((operation) => applyOperation(mirror, operation));
}

const update = (mirror, element) =>
  diffElement(mirror, mirror.get(element.name), soleElement([element]), false, []);

test("an operation that fits as it is comes back as the same object, so a broadcast is encoded once", () => {
  const mirror = mirrorOf(ul("list", li("item")), div("other"));
  const { operations } = recordClient((m) =>
    m.append("list", li()).setText("item", "a").addClass("item", "b").move("other", "item").remove("item"),
  );
  expect(operations.map((one) => applyOperation(mirror, one)[0] === one)).toEqual(operations.map(() => true));
});

test("a refused change leaves nothing behind, and undoes nothing before it", () => {
  const mirror = mirrorOf(table("grid"), table(tr(td("cell"))), p("note"));
  apply(mirror, (m) => m.setText("note", "kept"));
  const before = mirror.root.html;
  const grid = () => mirror.get("grid");
  expect(() => apply(mirror, (m) => m.move("cell", "grid"))).toThrow(/<td> cannot stand inside <tbody>/);
  expect(() => insertContent(mirror, grid(), -1, [tr(), div()])).toThrow(/<div>/);
  expect(() => update(mirror, div("main").style(style(".a", { order: 1 })))).toThrow(/must stay/);
  expect([mirror.root.html, mirror.css]).toEqual([before, []]);
});

test.for([
  ["text in a table", (m) => m.setText("grid", "\u00a0"), "BAD_NESTING"],
  ["a block in a paragraph", (m) => m.move("grid", "note"), "BAD_NESTING"],
  ["a move into itself", (m) => m.move("note", "note"), "CYCLE"],
  ["children for an input", (m) => m.append("field", "text"), "VOID_ELEMENT"],
  ["a change to a script", (m) => m.set("code", { src: "/a.js" }), "UNSAFE_TARGET"],
  ["removing the body", (m) => m.remove("main"), "BAD_TARGET"],
])("%s is refused", ([, calls, code]) => {
  const mirror = mirrorOf(table("grid"), p("note"), input("field"), element("script", "code"));
  expect(() => apply(mirror, calls)).toThrow(expect.objectContaining({ code }));
});

test("recorded rows and cells get the parents that a parser would give them, wherever they stand", () => {
  const mirror = mirrorOf(table("grid"));
  apply(mirror, (m) => m.setChildren("grid", element("caption"), tr(), td(), td(), element("tfoot")));
  expect(mirror.get("grid").content).toBe(
    "<caption></caption><tbody><tr></tr><tr><td></td><td></td></tr></tbody><tfoot></tfoot>",
  );
});

test("rows of every kind of markup share one body, and a body that was written stays", () => {
  const mirror = mirrorOf(table("grid", raw("<tr></tr>"), html`<tr></tr>`, raw("<tr></tr><tbody></tbody>")));
  expect(mirror.get("grid").content).toBe("<tbody><tr></tr><tr></tr><tr></tr></tbody><tbody></tbody>");
});

test("ticking a radio button unticks the others of its group, and a rollback restores them", () => {
  const radio = (id, checked) => input({ id, type: "radio", name: "size", checked });
  const mirror = mirrorOf(radio("s", true), radio("l", false), element("form", radio("apart", true)));
  const ticked = () => ["s", "l", "apart"].filter((name) => mirror.get(name).attribute("checked") === "");
  apply(mirror, (m) => m.setValue("l", true));
  expect(ticked()).toEqual(["l", "apart"]);
  mirror.transaction.rollback();
  expect(ticked()).toEqual(["s", "apart"]);
});

test("finding a name splits only the way to it, and a diff joins it again", () => {
  const view = () => div("all", div("near", button("deep")), div("far", p(), p()));
  const mirror = mirrorOf(view());
  expect(mirror.get("deep").parent.name).toBe("near");
  expect(mirror.get("far").inside).toBe("<p></p><p></p>");
  expect(update(mirror, view())).toEqual([]);
  expect(typeof mirror.get("all").inside).toBe("string");
});
