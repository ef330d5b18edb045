import { valuesOf } from "../../browser/live/input/forms.ts";
import type { Dom } from "./parser.ts";

/** Makes `FormData` read a form as a browser does. happy-dom's misses all but one option, and sends disabled fields. */
export function useStandardFormData(window: Dom): void {
  window.FormData = class extends window.FormData {
    constructor(form?: HTMLFormElement, submitter?: HTMLElement | null) {
      super();
      for (const field of (form?.elements ?? []) as Iterable<HTMLInputElement>) {
        if (!field.name) continue;
        for (const value of valuesOf(field, submitter)) this.append(field.name, value);
      }
    }
  };
}

const mended = new WeakSet<object>();

/** happy-dom hands out a proxy for a form, but a form's own `closest` gives the object behind it, which equals no `field.form`. */
export function useOneFormIdentity({ Element: { prototype } }: Dom, proxy: symbol): void {
  if (mended.has(prototype)) return;
  mended.add(prototype);
  const { closest } = prototype;
  prototype.closest = function (this: Element, selector: string): Element | null {
    const found = closest.call(this, selector);
    return found && (Reflect.get(found, proxy) ?? found);
  };
}
