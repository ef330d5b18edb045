// These read the built declarations.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { publicApi } from "../../scripts/public-api.mjs";

// The names that no entry point exports, but that public signatures use. `npm run api` never adds to these.
const UNEXPORTED = {
  basesOfPublicClasses: "Bindable BindingMap Incoming Recorder Traced",
  opaque: "Binding",
  whatProgramsPassOrGet: `Amount ArgType Content Day ElementReferences Encoding Fixed HeaderValue ImageSource
    LEVELS LabelProps Material NonTextChild Payload ScrollOptions Settable SheetPart Text TransitionOptions
    materials`,
  htmlAndSvg: `AriaRole AttributeName Attributes BooleanAttribute DomEventName EventProps GlobalAttribute Heading
    HtmlAttributeNames SVG_TAGS Spelt SvgAttributeNames SvgBuilders SvgGlobalAttribute ValueFor ValueOf ValueProps`,
  jsx: "CamelEventName CamelEventProps JsxSpellings KnownElements MathTag",
  inference: `ArgValue Args Call ChildrenOf First ForMarkupUseSetChildren Item Measure ModelKey ModelValue Name Names Optional
    Outcome Own PathsIn Result Second`,
};

const released = readFileSync(new URL("public-api.txt", import.meta.url), "utf8")
  .trim()
  .split(/\r?\n/);
const { lines: present, unexported } = publicApi();

test("no export, member or signature of the list has gone or changed", () => {
  const advice =
    "Programs may rest on these. Put them back; only if each was merely widened, run `npm run api`";
  expect(
    released.filter((line) => !present.includes(line)),
    advice,
  ).toEqual([]);
});

test("all that is public is on the list", () => {
  expect(
    present.filter((line) => !released.includes(line)),
    "Run `npm run api` to add these",
  ).toEqual([]);
});

test("no internal name is on the list", () => {
  const advice =
    "Mark the member that mentions it @internal. If programs do need it, export it or add it to UNEXPORTED";
  const allowed = Object.values(UNEXPORTED).flatMap((names) => names.split(/\s+/));
  expect(unexported, advice).toEqual(allowed.sort());
});

test("no protected member is on the list, nor any member of an opaque type", () => {
  const hidden = new RegExp(`^\\w+: protected |^(${UNEXPORTED.opaque.replace(/\s+/g, "|")}): `);
  expect(
    present.filter((line) => hidden.test(line)),
    "Mark these @internal",
  ).toEqual([]);
});

// A program's `skipLibCheck` would turn a name that was stripped as @internal into `any`, in silence.
test("the built declarations compile, with no name left dangling", () => {
  const root = resolve(import.meta.dirname, "../..");
  const { exports } = JSON.parse(readFileSync(resolve(root, "package.json"), "utf8"));
  const entries = Object.values(exports).flatMap(({ types }) => types ?? []);
  const flags = "--ignoreConfig --noEmit --strict --module nodenext --target esnext --types node".split(" ");
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["node_modules/typescript/bin/tsc", ...flags, ...entries],
    { cwd: root, encoding: "utf8" },
  );
  expect([stdout + stderr, status]).toEqual(["", 0]);
}, 240_000);
