import { sheet } from "../css/sheet.ts";
import { style } from "../css/style.ts";
import { Component } from "../element/component.ts";
import { type Child, SERVABLE, WRITE } from "../element/servable.ts";
import type { Tag } from "../html/nesting.ts";
import type { Output, Writer } from "../render/output.ts";
import { writeElement } from "../render/serialize.ts";

/** The prop that every input takes. */
export interface LabelProps {
  /** What the input is called, shown beside it. For a name that does not show, give `aria-label`. */
  label?: string | undefined;
}

const LOOK = sheet(
  style(":where(.toolips-field:not([hidden]))", {
    display: "inline-flex",
    alignItems: "center",
    gap: "0.5em",
  }),
  // The label goes when its field is hidden or removed.
  style(".toolips-field:has(>[hidden],>span:only-child)", { display: "none" }),
);

/**
 * A field that writes its label around itself. The Component is still the field, so its name, its
 * callbacks and its attributes are the field's. The label is named after it: `email-label` for `email`.
 */
class Labelled<T extends string> extends Component<T> {
  readonly caption: string;

  constructor(tag: T, caption: string) {
    super(tag);
    this.caption = caption;
  }

  override [WRITE](out: Output, parent: Tag, within: number, depth: number): string {
    // A `label` element cannot label an editable `div`, which has `aria-label` instead.
    const tag = this.tag === "div" ? "toolips-field" : "label";
    // A patch that replaces the field alone finds its label on the page already.
    const isPatch = out.live && depth === 0 && parent.name === tag;
    if (isPatch || out.stubs !== undefined) return super[WRITE](out, parent, within, depth);
    const field: Writer = { [SERVABLE]: (): Child => this, [WRITE]: (...place) => super[WRITE](...place) };
    const parts = [new Component("span", { text: this.caption }), field];
    if (this.get("type") === "checkbox") parts.reverse();
    const id = this.name === undefined ? null : `${this.name}-label`;
    const props = { id, key: this.extras?.key, class: "toolips-field" };
    const label = new Component(tag, props, parts);
    return writeElement(label.extend({ css: LOOK.carried }), out, parent, within, depth);
  }
}

/** An empty element, which shows a label if there is one. */
export function labelled<T extends string>(tag: T, label: string | undefined): Component<T> {
  return label == null || label === "" ? new Component(tag) : new Labelled(tag, label);
}
