// One seeded run over lists of records. The user types and clicks while the server changes the lists, so each
// event is stale when it arrives. A draft must stay with its record, and an event must reach no other.
import { body, button, div, form, input, li, route, Session, span, ul } from "toolips";
import { expect } from "vitest";
import { gate } from "../../support/live.ts";
import type { Driver } from "./scenario.ts";
import { Trees } from "./trees.ts";

const STEPS = 10;
const STYLES = ["keyed", "titled", "numbered", "fields"];

interface Item {
  id: number;
  count: number;
  draft?: string;
}

const word = (id: number) => `${id}`.replace(/\d/g, (digit) => "bcdfghjklm"[digit]);

/** Runs in the page: types into some fields and clicks some buttons. `data-record` is no part of any identity. */
function act({ drafts, clicks }) {
  for (const [record, text] of drafts) {
    const field = document.querySelector(`input[data-record="${record}"]`);
    field.value = text;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
  for (const record of clicks) {
    document
      .querySelector(`button[data-record="${record}"]`)
      .dispatchEvent(new CustomEvent("pick", { detail: record }));
  }
}

function readFields() {
  return [...document.querySelectorAll("input")].map((field) => [
    +field.getAttribute("data-record"),
    field.value,
  ]);
}

export class Records {
  readonly session = new Session();
  readonly app = { session: this.session, home: route("/", (c) => this.#render(c)) };
  #random: Trees;
  #page;
  #lists: { style: string; items: Item[]; hasNote: boolean }[];
  #edited: Item;
  #last = 0;
  #heard: [seen: number, reached: number][] = [];

  #item = (): Item => ({ id: ++this.#last, count: 0 });

  #render(c) {
    this.#random = new Trees(Number(c.args.seed));
    this.#page = this.session.page(c);
    this.#last = 0;
    this.#lists = STYLES.map((style) => ({
      style,
      items: Array.from({ length: 4 }, this.#item),
      hasNote: false,
    }));
    this.#edited = this.#item();
    return body(
      this.#view(),
      button("barrier").on("click", () => {}),
    );
  }

  #view() {
    const parts = ({ id, count }: Item, fieldProps = {}, buttonProps = {}) => [
      input({ "data-record": id, ...fieldProps }),
      button({ "data-record": id, type: "button", text: count, ...buttonProps }).on("pick", (cm) => {
        this.#heard.push([cm.event.detail, id]);
      }),
    ];
    const rows = {
      keyed: (item) => li({ key: item.id }, parts(item)),
      titled: (item) => li(span({ text: word(item.id) }), parts(item)),
      numbered: (item) => li(span({ text: `Order ${item.id}` }), parts(item)),
      fields: (item) => li(parts(item, { name: `f${item.id}`, type: item.id % 2 ? "text" : "password" })),
    };
    const lists = this.#lists.map(({ style, items, hasNote }) =>
      ul(style, hasNote && li({ text: "Something is wrong" }), items.map(rows[style])),
    );
    return div(
      "root",
      lists,
      form({ key: this.#edited.id }, parts(this.#edited, { id: "title" }, { id: "save" })),
    );
  }

  #change() {
    const random = this.#random;
    if (random.oneIn(3)) this.#edited = this.#item();
    for (const list of this.#lists) {
      const { items, style } = list;
      const at = random.below(items.length);
      const choice = random.below(6);
      // Only a key or a field's name tells a record that takes another's very place from a change of its text.
      const canReplace = style === "keyed" || style === "fields" || (style === "titled" && !items[at].draft);
      if (choice === 0 && (canReplace || at < items.length - 1))
        items.push(...items.splice(at, 1).map(this.#item));
      else if (choice === 1 && canReplace) items[at] = this.#item();
      else if (choice === 2) items.splice(at, 0, this.#item());
      else if (choice === 3 && items.length > 2) items.splice(at, 1);
      else if (choice === 4) items.push(...items.splice(0, at).reverse());
      else list.hasNote = !list.hasNote;
      if (random.oneIn(2)) random.pick(items).count++;
    }
  }

  #all = () => [...this.#lists.flatMap(({ items }) => items), this.#edited];

  /** Runs the steps on the page that was rendered last. */
  async run(driver: Driver) {
    const random = this.#random;
    for (let step = 0; step < STEPS; step++) {
      const typed = this.#all().filter(() => random.oneIn(5));
      for (const item of typed) item.draft = `draft ${step} of ${item.id}`;
      const clicks = this.#all().flatMap(({ id }) => (random.oneIn(2) ? id : []));
      const isSync = random.oneIn(4);
      this.#heard = [];
      // The change takes its turn before the events, and waits until the user has acted on the old page.
      const acted = gate();
      this.#page.update(async (cm) => {
        await acted.opened;
        if (isSync) this.#page.core.outbox.markStale();
        this.#change();
        cm.update(this.#view());
      });
      await driver.evaluate(act, { drafts: typed.map(({ id, draft }) => [id, draft]), clicks });
      acted.open();
      await driver.settle();

      const where = `step ${step}`;
      expect(
        this.#heard.filter(([seen, reached]) => seen !== reached),
        `events that strayed, ${where}`,
      ).toEqual([]);
      const known = this.#lists.filter(({ style }) => style !== "numbered").flatMap(({ items }) => items);
      const due = [...known, this.#edited].map(({ id }) => id).filter((id) => clicks.includes(id));
      expect(
        this.#heard.map(([seen]) => seen),
        `events, ${where}`,
      ).toEqual(expect.arrayContaining(due));
      const drafts = this.#all().map(({ id, draft }) => [id, draft ?? ""]);
      expect(await driver.evaluate(readFields), `drafts, ${where}`).toEqual(drafts);
      const read = await new Promise((resolve) => this.#page.update((cm) => resolve(cm.get("title").value)));
      expect(read, `what the server reads, ${where}`).toBe(this.#edited.draft ?? "");
    }
  }
}
