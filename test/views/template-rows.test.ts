// A view that runs again takes the HTML of a long list's unchanged templates from its last run.
import { button, html, view } from "toolips";
import { expect, onTestFinished, test, vi } from "vitest";
import { Template } from "../../src/components/template/template.ts";
import { open, texts } from "./support.ts";

const LENGTH = 300;

/** Each click makes the next change to the rows. */
async function openRows(line, changes) {
  const rows = Array.from({ length: LENGTH }, (_, id) => ({ id, text: `t${id}`, classes: ["a"] }));
  const List = view("List", (_, self) => {
    const state = self.state({ step: 0 });
    const next = button("next", { text: state.step }).on("click", () => changes[state.step++](rows));
    return [next, html`<ul>${rows.map((row) => line(row, state))}</ul>`];
  });
  return { rows, ...(await open(() => List())) };
}

const nothing = () => {};

test("only the rows near a change are written again, wherever it is", async () => {
  const changes = [
    nothing,
    (rows) => Object.assign(rows[150], { text: "<new>" }),
    (rows) => rows.push({ id: 300, text: "last" }),
    (rows) => rows.unshift({ id: 301, text: "first" }),
    (rows) => rows.splice(100, 3),
    (rows) => Object.assign(rows, { 1: rows[250], 250: rows[1] }),
  ];
  const { tab, rows } = await openRows(
    ({ id, text }) => html`<li key=${id}>${id % 2 ? html`<b>${text}</b>` : text}</li>`,
    changes,
  );
  // A collection may take the kept rows at any time.
  const held = [];
  vi.stubGlobal(
    "WeakRef",
    class extends WeakRef {
      constructor(target) {
        super(target);
        held.push(target);
      }
    },
  );
  const written = vi.spyOn(Template.prototype, "writeLive");
  onTestFinished(() => void [written.mockRestore(), vi.unstubAllGlobals()]);
  await tab.click("#next");
  const all = written.mock.calls.length;
  for (let step = 1; step < changes.length; step++) {
    written.mockClear();
    await tab.click("#next");
    expect(texts(tab, "li")).toEqual(rows.map(({ text }) => text));
    expect(written.mock.calls.length).toBeLessThan(all / 2);
  }
});

test("a row is written again if it has a callback, an object changed in place, or Components that were handed out", async () => {
  const line = (row, state) => {
    const { step } = state;
    if (row.id === 0) return html`<li id="call" onclick=${(cm) => cm.setText("next", `at ${step}`)}></li>`;
    if (row.id === 70) return html`<li id="list" class=${row.classes}></li>`;
    const markup = html`<li>${row.text}</li>`;
    if (row.id === 290 && step === 2) markup.children[0].set("id", "handed");
    return markup;
  };
  const { tab } = await openRows(line, [nothing, (rows) => rows[70].classes.push("b")]);
  await tab.click("#next");
  await tab.click("#next");
  await tab.click("#call");
  expect(texts(tab, "#next, #handed")).toEqual(["at 2", "t290"]);
  expect(tab.document.getElementById("list").className).toBe("a b");
});
