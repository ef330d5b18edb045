// What a program's own tests may build in place of a live page. It is only compiled.
import type { ComponentModifier, ElementView, PageEvent } from "toolips";

export const event: PageEvent = {
  id: "1",
  type: "click",
  target: undefined,
  value: "",
  checked: false,
  key: "",
  x: 0,
  y: 0,
  detail: undefined,
  form: {},
  files: [],
};

export class FakeModifier implements Pick<ComponentModifier, "event" | "get"> {
  readonly event: PageEvent = event;

  get(): ElementView {
    return {
      name: "field",
      tag: "input",
      text: "",
      value: "",
      values: [],
      checked: false,
      caret: 0,
      children: [],
      get: () => undefined,
    };
  }
}
