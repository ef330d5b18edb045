// What a person's hands do to a page, as the events that a browser would fire.
import { extname } from "node:path";
import { lookup } from "mime-types";
import { describe, ToolipsError } from "../base/error.ts";
import { parseKeys } from "../components/events/keys.ts";
import { ALT, CTRL, META, MOD, SHIFT } from "../components/events/trigger.ts";
import type { Dom } from "./dom/parser.ts";
import { closedAround, dismiss } from "./dom/top-layer.ts";

const BUBBLING = { bubbles: true, cancelable: true, composed: true };
const FOCUSABLE = "a[href],button,input,select,textarea,summary,[tabindex],[contenteditable]";
const TYPED =
  "textarea,[contenteditable]:not([contenteditable=false]),input:not([type=checkbox],[type=radio],[type=file],[type=hidden],[type=button],[type=submit],[type=reset],[type=image])";
const SUBMITTER = "button:not([type=button],[type=reset]),input[type=submit]";

type Field = HTMLInputElement;

/** Refuses an element that a person could not do this to. */
function checkUsable(element: Element, action: string, selector = "*"): void {
  checkShown(element, action);
  const why =
    (!element.matches(selector) && "it is not that kind of element") ||
    (element.closest(":is(button,input,select,textarea,fieldset)[disabled]") && "it is disabled") ||
    (element.closest("[hidden]:not([type=file]),[inert]") && "it is hidden") ||
    (selector === TYPED && element.hasAttribute("readonly") && "it is read-only");
  if (why) refuse(element, action, why);
}

function checkShown(element: Element, action: string): void {
  const closed = closedAround(element);
  if (closed) refuse(element, action, `it is in a closed ${closed}. Open that first`);
}

function refuse(element: Element, action: string, why: string): never {
  const label = `<${element.localName}${element.id && ` id="${element.id}"`}>`;
  throw new ToolipsError("BAD_TARGET", `Cannot ${action} ${label}: ${why}.`);
}

/** The mouse and keyboard of one document. */
export class Gestures {
  readonly #window: Dom;
  /** The field that owes a `change` event when it is left. */
  #edited: Element | undefined;

  constructor(window: Dom) {
    this.#window = window;
  }

  /** Moves the focus to an element, or to nothing. */
  focus(element: Element | null): void {
    const active = this.#window.document.activeElement as HTMLElement | null;
    if (active === element) return;
    this.#commit();
    if (element) (element as HTMLElement).focus();
    else active?.blur();
  }

  /** Moves the focus to an element, as a person who sees it would. */
  reach(element: Element): void {
    checkShown(element, "focus");
    this.focus(element);
  }

  click(element: Element, detail = 1): void {
    checkUsable(element, "click");
    this.mouse(element, "pointerdown", detail);
    if (this.mouse(element, "mousedown", detail)) this.focus(element.closest(FOCUSABLE));
    for (const type of ["pointerup", "mouseup", "click"]) this.mouse(element, type, detail);
  }

  mouse(element: Element, type: string, detail: number): boolean {
    return element.dispatchEvent(new this.#window.PointerEvent(type, { ...BUBBLING, detail }));
  }

  /** Types at the end of a field, a key at a time. */
  type(field: Element, text: string): void {
    checkUsable(field, "type in", TYPED);
    this.focus(field);
    for (const key of text) this.#stroke(field, { key: key === "\n" ? "Enter" : key });
  }

  /** Replaces what a field holds at one go, as pasting over it does. */
  fill(field: Element, text: string): void {
    checkUsable(field, "fill", TYPED);
    this.focus(field);
    this.#write(field, text);
    if (/^(range|color|date|time|month|week)/.test((field as Field).type)) this.#commit();
  }

  /** Presses keys, written as for `bind`, on the element that has the focus. */
  press(keys: string): void {
    const { document, navigator } = this.#window;
    const { key, held } = parseKeys(keys);
    const down = held & MOD ? held | (/Mac|iP/.test(navigator.platform) ? META : CTRL) : held;
    const isCapital = down & SHIFT || (held === 0 && keys !== key);
    const named = key.replace(/^.|(?<=^(arrow|page|context|caps|print))./g, (first) => first.toUpperCase());
    this.#stroke(document.activeElement ?? document.body, {
      key: [...key].length > 1 || isCapital ? named : key,
      ctrlKey: (down & CTRL) > 0,
      altKey: (down & ALT) > 0,
      shiftKey: (down & SHIFT) > 0,
      metaKey: (down & META) > 0,
    });
  }

  /** Chooses options by their values or their text. */
  select(select: Element, wanted: readonly string[]): void {
    checkUsable(select, "select in", "select");
    const options = [...select.querySelectorAll("option")];
    const chosen = wanted.map((one) => {
      const option = options.find(({ value }) => value === one) ?? options.find(({ text }) => text === one);
      if (option) return option;
      const values = JSON.stringify(options.map(({ value }) => value));
      throw new ToolipsError("BAD_TARGET", `The select has no option "${one}". Its values are ${values}.`);
    });
    this.focus(select);
    for (const option of options) option.selected = false;
    for (const option of chosen) option.selected = true;
    this.#announce(select, "input");
    this.#announce(select, "change");
  }

  check(box: Element, checked: boolean): void {
    checkUsable(
      box,
      checked ? "check" : "uncheck",
      `input[type=checkbox]${checked ? ",input[type=radio]" : ""}`,
    );
    if ((box as Field).checked !== checked) this.click(box);
  }

  /** Chooses files in a file input. */
  async upload(field: Element, files: readonly File[]): Promise<void> {
    checkUsable(field, "upload to", "input[type=file]");
    const copies = files.map(async (file) => {
      if (typeof file?.arrayBuffer !== "function" || typeof file.name !== "string") {
        const why = `upload takes the global File, as in new File([bytes], "photo.png"), but ${describe(file)} came. If you import File from "toolips", write globalThis.File.`;
        throw new ToolipsError("BAD_ARGUMENT", why);
      }
      // A browser gives a chosen file the type of its extension.
      const type = file.type || lookup(extname(file.name)) || "";
      return new this.#window.File([Buffer.from(await file.arrayBuffer())], file.name, { type });
    });
    const list = (field as Field).files as unknown as File[];
    list.splice(0, list.length, ...(await Promise.all(copies)));
    this.#announce(field, "input");
    this.#announce(field, "change");
  }

  /** Submits a form as its first button would, and refuses if the browser's validation would. */
  submit(element: Element): void {
    const form = (element as Field).form ?? element.closest("form") ?? element;
    checkUsable(form, "submit", "form");
    const invalid = [...form.querySelectorAll<Field>("input,select,textarea")].find(
      (one) => !one.checkValidity(),
    );
    if (invalid && !form.hasAttribute("novalidate")) {
      const name = invalid.id || invalid.name;
      throw new ToolipsError("INVALID_FORM", `A browser would not submit the form: "${name}" is not valid.`);
    }
    this.#requestSubmit(form as HTMLFormElement, element.matches(SUBMITTER) ? element : undefined);
  }

  #requestSubmit(form: HTMLFormElement, button: Element | null = form.querySelector(SUBMITTER)): void {
    this.#commit();
    if (button) (button as HTMLElement).click();
    else form.requestSubmit();
  }

  #stroke(element: Element, init: KeyboardEventInit & { key: string }): void {
    const { key, ctrlKey, altKey, metaKey } = init;
    const code = /^[a-z]$/i.test(key) ? `Key${key.toUpperCase()}` : /^\d$/.test(key) ? `Digit${key}` : key;
    const fire = (type: string): boolean =>
      element.dispatchEvent(new this.#window.KeyboardEvent(type, { ...BUBBLING, ...init, code }));
    if (fire("keydown") && !ctrlKey && !altKey && !metaKey) {
      // If a listener has moved the focus to a field, the key lands there.
      const { activeElement } = this.#window.document;
      this.#actOn(activeElement?.matches(TYPED) ? activeElement : element, key);
    }
    fire("keyup");
  }

  /** What a key does when nothing prevents it. */
  #actOn(element: Element, key: string): void {
    const { localName, form, value = element.textContent } = element as Field;
    if (key === "Escape") dismiss(this.#window);
    else if (!element.matches(TYPED)) {
      const pressable = { Enter: "a,button,summary,input[type=submit]", " ": "button,summary,input" }[key];
      if (pressable && element.matches(pressable)) (element as HTMLElement).click();
    } else if (key === "Enter" && localName === "input") {
      if (form) this.#requestSubmit(form);
      else this.#commit();
    } else if (key === "Backspace") this.#write(element, [...value].slice(0, -1).join(""));
    else if (key === "Enter" || [...key].length === 1)
      this.#write(element, value + (key === "Enter" ? "\n" : key));
  }

  #write(field: Element, text: string): void {
    if (field.matches("input,textarea")) {
      (field as Field).value = text;
      this.#edited = field;
    } else field.textContent = text;
    this.#announce(field, "input");
  }

  #commit(): void {
    const field = this.#edited;
    this.#edited = undefined;
    if (field?.isConnected) this.#announce(field, "change");
  }

  #announce(field: Element, type: string): void {
    field.dispatchEvent(new this.#window.Event(type, { bubbles: true }));
  }
}
