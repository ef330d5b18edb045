import { html, render } from "toolips/components";
import { expect, test } from "vitest";

test("a call site is read once, however often it is called and whatever is called in between", () => {
  let reads = 0;
  const strings = new Proxy(Object.assign(["<p>", "</p>"], { raw: ["<p>", "</p>"] }), {
    get(target, key) {
      if (key === "0") reads++;
      return target[key];
    },
  });
  const pages = [1, 2, 3].map((count) => render(html(strings, count), html`<hr>`));
  expect([pages.join(""), reads]).toEqual(["<p>1</p><hr><p>2</p><hr><p>3</p><hr>", 1]);
});
