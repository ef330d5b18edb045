import { markdown, render } from "toolips";
import { expect, test } from "vitest";

test("Markdown tables cannot be filled up into millions of cells", () => {
  const sparse = `${"|a".repeat(250)}\n${"|-".repeat(250)}\n${"a\n".repeat(250)}\n`;
  expect(() => markdown(sparse.repeat(10))).toThrow(expect.objectContaining({ code: "TOO_LARGE" }));
  expect(render(markdown("|a|b|\n|-|-|\n|c|\n\n".repeat(100))).match(/<td>/g)).toHaveLength(200);
});
