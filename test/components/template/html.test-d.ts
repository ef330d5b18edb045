import { div, html, type Markup } from "toolips/components";
import { expectTypeOf, test } from "vitest";

test("a callback in a hole knows its modifier", () => {
  expectTypeOf(
    html`<a onclick=${(cm) => cm.setText("a", "b")} ...${{ id: "a" }}>${[div(), 1]}</a>`,
  ).toEqualTypeOf<Markup>();
  // @ts-expect-error: there is no such method
  html`<a onclick=${(cm) => cm.setTxt("a", "b")}></a>`;
});

test("a function with typed props can be a tag", () => {
  const Card = ({ title }: { title: string }) => div({ text: title });
  expectTypeOf(html`<${Card} title="x" /><${div} />`).toEqualTypeOf<Markup>();
});

test("a promise of data in a hole, or a call with a string, does not compile", () => {
  // @ts-expect-error: await it first
  html`<p>${Promise.resolve({ name: "x" })}</p>`;
  // @ts-expect-error: html is a tag
  html("<p></p>");
});
