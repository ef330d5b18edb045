import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { project, root } from "../cli/support.ts";

const slips = [
  ["li(text)", "A first string is the element's name"],
  ['element("li", text)', "A first string is the element's name"],
  [
    'li("No cards yet")',
    "A first string is the element's name and can hold no white space. For content write { text }",
  ],
  [`li(\`Hello, \${text}\`)`, "A first string is the element's name and can hold no white space"],
  [
    `element("li", \`\${1 as number} left\`, {})`,
    "A first string is the element's name and can hold no white space",
  ],
  ['heading(2, text ? "one" : "a\\nb")', "A first string is the element's name and can hold no white space"],
  ['li({ className: "a" })', "'className' does not exist"],
  ['li("row", { className: "a" })', "'className' does not exist"],
  ['heading(2, { txt: "a" })', "'txt' does not exist"],
  ['element("li", { onClick: () => {} })', "'onClick' does not exist"],
  ["li(async () => 1)", "() => Promise<number>"],
  ['li().on("click", (cm) => cm.setText("a", li()))', "string | number | bigint | ForMarkupUseSetChildren"],
  ['Item({ title: "a", dnoe: true })', "'dnoe' does not exist in type"],
  ['Item({ titel: "a" })', "Did you mean to write 'title'?"],
  ["Item({ title: 1 })", "Type 'number' is not assignable to type 'string'"],
  ["Item({ done: true })", "Property 'title' is missing"],
  ['Item({ title: "a" }, li())', "Expected 1 arguments, but got 2"],
  [
    'model({ title: "", age: 1 }, "titel")',
    `'"titel"' is not assignable to parameter of type '"age" | "title"'`,
  ],
];

const jsxSlips = [
  ['<li clas="a" />', "Property 'clas' does not exist on type 'JsxProps<\"li\">'. Did you mean 'class'?"],
  ["<li tabIndex={0} />", "Did you mean 'tabindex'?"],
  ["<li onClik={() => {}} />", "Did you mean 'onClick'?"],
  ['<input disabled="no" />', "Type 'string' is not assignable to type 'boolean | null | undefined'"],
  ['<li onClick="go()" />', "Callback | Listener"],
  ["<lii />", "Property 'lii' does not exist on type 'JSX.IntrinsicElements'"],
  ["<Row />", "Property 'n' is missing"],
  ["<Item />", "Property 'title' is missing"],
  ["<Item title={1} />", "Type 'number' is not assignable to type 'string'"],
  ['<Item title="a" doen />', "Property 'doen' does not exist"],
];

test("the compiler's error for a slip in JSX, or in a builder's or a modifier's arguments, speaks of that slip", () => {
  const { folder } = project({
    "slips.tsx": `import { element, heading, li, model, view } from "toolips/components"; declare const text: string, Row: (props: { n: 1 }) => string; const Item = view("Item", (props: { title: string; done?: boolean }) => props.title);\n${[...slips, ...jsxSlips].map(([code]) => code).join(";\n")}`,
    "tsconfig.json": JSON.stringify({
      extends: join(root, "tsconfig.json"),
      compilerOptions: { types: [] },
      include: ["slips.tsx"],
    }),
  });
  const tsc = join(root, "node_modules/typescript/bin/tsc");
  const { stdout } = spawnSync(process.execPath, [tsc, "--pretty", "false"], {
    cwd: folder,
    encoding: "utf8",
  });
  const errors = stdout.split(/^(?=\S)/m);
  for (const [index, [code, message]] of [...slips, ...jsxSlips].entries()) {
    const error = errors.find((each) => each.startsWith(`slips.tsx(${index + 2},`));
    expect(error, code).toContain(message);
    expect(error, code).not.toMatch(/Omit<|Pick</);
    expect(error.includes("A first string"), code).toBe(message.startsWith("A first string"));
  }
});
