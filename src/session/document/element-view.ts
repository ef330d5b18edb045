import { describe, ToolipsError } from "../../base/error.ts";
import type { ElementView } from "../../components/modifier/component-modifier.ts";
import type { Playback } from "../../components/modifier/operations.ts";
import type { MirrorNode } from "../mirror/node.ts";
import { chosenIn, hasOpenAttribute, isPlayer, isTextField, textIn, valueIn } from "../mirror/values.ts";
import type { ElementState } from "../protocol.ts";
import type { Overlay } from "./overlay.ts";

/** What a `cm` reads after its callback has ended. */
export const NO_ELEMENT: ElementView = {
  name: undefined,
  tag: "",
  text: "",
  value: "",
  values: [],
  checked: false,
  open: false,
  playback: undefined,
  caret: 0,
  children: [],
  get: () => undefined,
};

/** An element of the mirror, seen through the overlay. */
export class MirroredElement implements ElementView {
  readonly #node: MirrorNode;
  readonly #overlay: Overlay | undefined;

  constructor(node: MirrorNode, overlay: Overlay | undefined) {
    this.#node = node;
    this.#overlay = overlay;
  }

  get name(): string | undefined {
    return this.#node.name;
  }

  get tag(): string {
    return this.#node.tag;
  }

  get text(): string {
    return textIn(this.#node, (node) => {
      const state = this.#stateOf(node);
      if (state?.gone && node !== this.#node) return "";
      return (state && isTextField(node) ? state.value : undefined) ?? state?.text;
    });
  }

  get value(): string {
    return this.#stateOf(this.#node)?.value ?? valueIn(this.#node);
  }

  get values(): readonly string[] {
    return this.#stateOf(this.#node)?.values ?? chosenIn(this.#node);
  }

  get checked(): boolean {
    return this.#stateOf(this.#node)?.checked ?? this.#node.attribute("checked") !== undefined;
  }

  get open(): boolean {
    const isMarked = hasOpenAttribute(this.#node) && this.#node.attribute("open") !== undefined;
    return this.#overlay?.get(this.name)?.open ?? isMarked;
  }

  get playback(): Playback | undefined {
    if (!isPlayer(this.#node)) return undefined;
    const { paused = true, currentTime = 0, volume = 1 } = this.#overlay?.get(this.name) ?? {};
    return { paused, currentTime, volume, muted: this.get("muted") !== undefined };
  }

  get caret(): number {
    return this.#stateOf(this.#node)?.caret ?? this.value.length;
  }

  get children(): readonly ElementView[] {
    const present = this.#node.children.filter((child) => !this.#overlay?.get(child.name)?.gone);
    return present.map((child) => new MirroredElement(child, this.#overlay));
  }

  get(attribute: string): string | undefined {
    if (attribute === "text" || attribute === "value") return this[attribute];
    const { attributes: changed, muted } = this.#overlay?.get(this.name) ?? {};
    if (attribute === "open" && hasOpenAttribute(this.#node)) return this.open ? "" : undefined;
    if (attribute === "muted" && muted !== undefined) return muted ? "" : undefined;
    if (changed && Object.hasOwn(changed, attribute)) return changed[attribute] ?? undefined;
    return this.#node.attribute(attribute) ?? this.#node.attribute(attribute.toLowerCase());
  }

  #stateOf(node: MirrorNode): ElementState | undefined {
    const state = this.#overlay?.get(node.name);
    if (!state?.tooLarge) return state;
    throw new ToolipsError(
      "MESSAGE_TOO_LARGE",
      `What ${describe(node.name)} holds is past limits.message, so the browser could not send it.`,
    );
  }
}
