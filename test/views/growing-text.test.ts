import { b, div, html, render, sharedState, view } from "toolips";
import { expect, test } from "vitest";
import { seeded } from "../support/relay.ts";
import { open } from "./support.ts";

test("long texts that grow, among elements and views that come, go and move, show as a fresh render", async () => {
  const random = seeded(7);
  const pick = (count) => Math.floor(random() * count);
  const long = "a<&\r".repeat(40);
  const shared = sharedState({ rows: [0, 1, 2, 3].map((key) => ({ key, text: long, isBold: true })) });
  const partsOf = ({ key, text, isBold }) => [text, isBold && b({ key, text }), key % 2 ? text : ""];
  const Row = view("Row", ({ row }) => partsOf(row));
  const Slots = view("Slots", ({ row }) => html`<div>${row.text}<b>${row.text}</b>${row.text}</div>`);
  const All = view("All", () => [
    div(shared.rows.map((row) => Row({ key: row.key, row }))),
    shared.rows.map((row) => Slots({ key: row.key, row })),
  ]);
  const Flat = view("Flat", () => div(shared.rows.map(partsOf)));
  const { tab } = await open(() => div("all", All(), Flat()));
  for (let step = 0; step < 150; step++) {
    for (let change = pick(3); change >= 0; change--) {
      const [row, kind] = [shared.rows[pick(4)], pick(8)];
      if (kind === 0) shared.rows.reverse();
      else if (kind === 1) row.text = pick(2) ? long : "";
      else if (kind < 4) row.isBold = !row.isBold;
      else row.text += row.text ? `${step}&` : long;
    }
    await tab.idle();
    const fresh = tab.document.createElement("div");
    fresh.innerHTML = render(All(), Flat());
    expect(tab.element("all").textContent).toBe(fresh.textContent);
  }
});
