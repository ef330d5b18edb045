import { body, button, h1 } from "toolips";
import { expect } from "vitest";

/** A page that counts clicks, with more content after that. */
export function counter(...more) {
  let count = 0;
  return body(
    h1("count", { text: 0 }),
    button("more", { text: "+1" }).on("click", (cm) => cm.setText("count", ++count)),
    more,
  );
}

export async function expectToCount(tab, count) {
  await tab.click("#more");
  await expect.poll(() => tab.textContent("#count")).toBe(`${count}`);
}
