// Completes the toolkit's names. With no type checker at hand, what comes after a dot goes by the usual
// names: `cm` is a ComponentModifier, `c` a Connection, and the result of a call most likely a Component.
import {
  type Completion,
  type CompletionContext,
  type CompletionResult,
  pickedCompletion,
} from "@codemirror/autocomplete";
import { syntaxTree } from "@codemirror/language";
import type { ChangeSpec } from "@codemirror/state";
import type { Name, Names } from "../names.ts";

/** Put in by the bundler. */
declare const TOOLKIT_NAMES: Names;

const IMPORTS = /^import\s*(type\s*)?\{([^}]*)\}\s*from\s*["']toolips(\/\w+)?["']/gm;
const NOT_CODE = /String|Comment|RegExp|Definition/;
const WORD = /^[\w$]*$/;

/** The change that imports a name, unless the file has it already. */
function importOf({ label, type }: Name, text: string): ChangeSpec {
  const imports = [...text.matchAll(IMPORTS)];
  const declared = new RegExp(String.raw`\b(const|let|function|class|interface|type)\s+${label}\b`);
  if (declared.test(text) || imports.some(([, , list = ""]) => list.split(/\W+/).includes(label))) return [];
  const name = type === "type" ? `type ${label}` : label;
  const found = imports.find(([, typesOnly, , subpath]) => !typesOnly && !subpath);
  if (!found) return { from: 0, insert: `import { ${name} } from "toolips";\n` };
  const list = found[2] as string;
  const from = found.index + found[0].indexOf("{") + 1 + list.trimEnd().length;
  if (list.trim() === "") return { from, insert: ` ${name}` };
  return { from, insert: list.trimEnd().endsWith(",") ? `\n  ${name},` : `, ${name}` };
}

function described({ label, type, info }: Name): Completion {
  return info ? { label, type, info } : { label, type };
}

const { exports: exported, members } = TOOLKIT_NAMES;

const importing = exported.map(
  (name): Completion => ({
    ...described(name),
    detail: "toolips",
    apply: (view, completion, from, to) => {
      const { state } = view;
      const inImport = syntaxTree(state).resolveInner(from, 1).parent?.name === "ImportGroup";
      const changes = state.changes([
        inImport ? [] : importOf(name, `${state.doc}`),
        { from, to, insert: name.label },
      ]);
      const annotations = pickedCompletion.of(completion);
      view.dispatch({
        changes,
        selection: { anchor: changes.mapPos(to, 1) },
        annotations,
        userEvent: "input.complete",
      });
    },
  }),
);

/** Whose members may follow this text, which ends before a dot. */
function ownerOf(before: string): string {
  let rest = before.trimEnd();
  if (/\.page\(\w*\)$/.test(rest)) return "page";
  if (!rest.endsWith(")")) return /\w*$/.exec(rest)?.[0] ?? "";
  // A chain of calls that begins at a modifier goes on with that modifier.
  for (let last = ""; last !== rest; ) [last, rest] = [rest, rest.replace(/\([^()]*\)/g, "\u00a7")];
  return /\b(cm|cl)(?:\s*\.(?!get\b)\w+\u00a7)+$/.exec(rest)?.[1] ?? "component";
}

export function completeToolkit(context: CompletionContext): CompletionResult | null {
  const { state, pos } = context;
  const node = syntaxTree(state).resolveInner(pos, -1);
  if (NOT_CODE.test(node.name) && node.parent?.name !== "ImportGroup") return null;
  const from = context.matchBefore(/[\w$]*/)?.from ?? pos;
  const before = state.sliceDoc(Math.max(0, from - 2000), from);
  if (!/(?<!\.)\.$/.test(before))
    return from < pos || context.explicit ? { from, options: importing, validFor: WORD } : null;
  const owner = ownerOf(before.slice(0, -1));
  return Object.hasOwn(members, owner)
    ? { from, options: (members[owner] ?? []).map(described), validFor: WORD }
    : null;
}
