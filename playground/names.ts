// What the editor completes: the toolkit's exports and the members of its main types, with their comments.
// The source is formatted, so its declarations can be found line by line, far sooner than by parsing it.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export interface Name {
  label: string;
  type: "function" | "class" | "constant" | "type" | "method" | "property";
  info: string;
}

export interface Names {
  exports: Name[];
  /** By the name of the class or object that has them. */
  members: Record<string, Name[]>;
}

const COMMENT = String.raw`(?:/\*\*((?:(?!\*/)[^])*)\*/\s*)?`;
const DECLARATION = new RegExp(
  String.raw`^${COMMENT}export (?:async |abstract )?(function|class|const|interface|type) (\w+)`,
  "gm",
);
const MEMBER = new RegExp(
  String.raw`^  ${COMMENT}(?:(?:override|readonly|async|abstract|declare|get) )*(?!constructor)(\w+)\??([(<:]| =)`,
  "gm",
);

/** The types whose members are completed, each with those that it takes members from. */
const OWNERS: Record<string, string[]> = {
  cm: ["ComponentModifier", "Modifier"],
  cl: ["ClientModifier", "Modifier"],
  c: ["Connection", "Incoming"],
  event: ["PageEvent"],
  page: ["Page", "Bindable"],
  self: ["ViewSelf", "Bindable"],
  session: ["Session"],
  room: ["Room"],
  component: ["Component", "Bindable"],
};

function infoOf(comment = ""): string {
  const [about = "", example = ""] = comment.replace(/^ *\* ?/gm, "").split("@example");
  return `${about.replace(/\s+/g, " ").trim()}\n${example}`.trim();
}

function membersIn(body: string): Name[] {
  return [...body.matchAll(MEMBER)]
    .filter(([, comment, label]) => !comment?.includes("@internal") && !/^on[A-Z](?!l|ount)/.test(`${label}`))
    .map(([all, comment, label = "", next = ""]) => ({
      label,
      type: /[(<]/.test(next) && !/\bget \w+\($/.test(all) ? "method" : "property",
      info: infoOf(comment),
    }));
}

function firstOfEach(names: Name[]): Name[] {
  return names.filter(({ label }, at) => names.findIndex((other) => other.label === label) === at);
}

export async function readNames(source: string): Promise<Names> {
  const toolkit: Record<string, unknown> = await import("toolips");
  const declared = new Map<string, { info: string; body: string }>();
  const types = new Set<string>();
  const files = readdirSync(source, { recursive: true, encoding: "utf8" }).sort();
  for (const file of files.filter(
    (name) => /(?<!generated)\.ts$/.test(name) && !/\bcli(ent)?[/\\]/.test(name),
  )) {
    const text = readFileSync(join(source, file), "utf8");
    if (/^\w+[/\\]index\.ts$/.test(file)) {
      for (const [, all, list = ""] of text.matchAll(/^export (type )?\{([^}]*)\}/gm))
        for (const [, own, name = ""] of list.matchAll(/(type )?(\w+)/g)) if (all || own) types.add(name);
    }
    for (const { 0: head, 1: comment, 3: name = "", index } of text.matchAll(DECLARATION)) {
      const body = text.slice(index + head.length, text.indexOf("\n}", index));
      const isBetter = (comment?.includes("@example") ?? false) && !declared.get(name)?.info.includes("\n");
      if (!declared.has(name) || isBetter) declared.set(name, { info: infoOf(comment), body });
    }
  }
  const named = (label: string, type: Name["type"]): Name => ({
    label,
    type,
    info: declared.get(label)?.info ?? "",
  });
  const values = Object.entries(toolkit).map(([label, value]) =>
    named(label, typeof value !== "function" ? "constant" : /^[A-Z]/.test(label) ? "class" : "function"),
  );
  const members: Names["members"] = {};
  for (const [owner, from] of Object.entries(OWNERS))
    members[owner] = firstOfEach(from.flatMap((name) => membersIn(declared.get(name)?.body ?? "")));
  members.cm?.push({ label: "page", type: "property", info: "The page that this modifier changes." });
  for (const owner of ["css", "svg"])
    members[owner] = Object.keys(toolkit[owner] as object).map((label) => ({
      label,
      type: "method",
      info: "",
    }));
  return { exports: [...values, ...[...types].map((label) => named(label, "type"))], members };
}
