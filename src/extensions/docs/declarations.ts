import type * as t from "@babel/types";
import { commentOf, type DocComment, isHidden } from "./comment.ts";

export type Kind = "function" | "class" | "interface" | "type" | "enum" | "constant" | "namespace";

/** One declaration as a reader wants it: the signature without its body. */
export interface Declaration {
  name: string;
  kind: Kind;
  signature: string;
  comment?: DocComment | undefined;
  members: Declaration[];
  /** A function with a body, which its overloads stand for if it has any. */
  implementation?: boolean;
}

type Callable = t.Function | t.TSDeclareFunction | t.TSDeclareMethod;
type Member = t.ClassBody["body"][number] | t.TSTypeElement | t.ObjectExpression["properties"][number];

const LONGEST_VALUE = 100;

export function nameOf(node: t.Identifier | t.StringLiteral): string {
  return node.type === "Identifier" ? node.name : node.value;
}

/** Drops hidden declarations, and the implementation behind a set of overloads. */
export function visible(all: Declaration[]): Declaration[] {
  const overloaded = new Set(
    all.filter((one) => one.kind === "function" && !one.implementation).map((one) => one.name),
  );
  return all.filter((one) => !isHidden(one.comment) && !(one.implementation && overloaded.has(one.name)));
}

/** Turns the syntax nodes of one source file into Declarations. */
export class Declarations {
  readonly #source: string;

  constructor(source: string) {
    this.#source = source;
  }

  /** What a statement declares; nothing, for most statements. */
  of(node: t.Node, comment: DocComment | undefined): Declaration[] {
    const id = "id" in node && node.id?.type === "Identifier" ? node.id.name : "default";
    const one = (kind: Kind, signature: string, members: Declaration[] = []): Declaration[] => [
      { name: id, kind, signature: signature.replace(/^declare\s+/, ""), comment, members },
    ];
    switch (node.type) {
      case "FunctionDeclaration":
      case "TSDeclareFunction":
        return one("function", this.#head(node)).map((made) => ({ ...made, implementation: "body" in node }));
      case "ClassDeclaration":
        return one(
          "class",
          this.#text(node.decorators?.at(-1)?.end ?? node.start, node.body.start, node),
          this.#members(node.body.body),
        );
      case "TSInterfaceDeclaration":
        return one("interface", this.#text(node.start, node.body.start, node), this.#members(node.body.body));
      case "TSTypeAliasDeclaration":
        return one("type", this.#whole(node));
      case "TSEnumDeclaration":
        return one("enum", this.#whole(node));
      case "TSModuleDeclaration":
        return id === "default" || id === "global"
          ? []
          : one("namespace", `namespace ${id}`, this.#namespace(node));
      case "VariableDeclaration":
        return node.declarations.flatMap((variable) =>
          this.#variable(node.kind, variable, commentOf(variable) ?? comment),
        );
      default:
        return [];
    }
  }

  /** A value that is given a name by `lead`, such as `const x` or `export default`. */
  value(name: string, lead: string, node: t.Node | null | undefined, comment?: DocComment): Declaration {
    const made: Declaration = { name, kind: "constant", signature: lead, comment, members: [] };
    const tell = (ending: string, rest?: Partial<Declaration>) => ({
      ...made,
      signature: lead + ending,
      ...rest,
    });
    if (!node) return made;
    switch (node.type) {
      case "TSAsExpression":
      case "TSSatisfiesExpression": {
        const type = this.#whole(node.typeAnnotation);
        const keepsValue = node.type === "TSSatisfiesExpression" || type === "const";
        return keepsValue ? this.value(name, lead, node.expression, comment) : tell(`: ${type}`);
      }
      case "ArrowFunctionExpression":
      case "FunctionExpression":
        return tell(` = ${this.#head(node)} …`, { kind: "function" });
      case "ClassExpression":
        return tell(` = ${this.#text(node.start, node.body.start, node)}`, {
          kind: "class",
          members: this.#members(node.body.body),
        });
      case "ObjectExpression":
        return tell(" = { … }", { members: this.#members(node.properties) });
      default: {
        const text = this.#whole(node);
        return text.length <= LONGEST_VALUE && !text.includes("\n") ? tell(` = ${text}`) : made;
      }
    }
  }

  #variable(keyword: string, { id, init }: t.VariableDeclarator, comment?: DocComment): Declaration[] {
    if (id.type !== "Identifier") {
      return boundNames(id).map(({ name, at }) =>
        this.value(name, `${keyword} ${name}`, null, commentOf(at) ?? comment),
      );
    }
    const type =
      id.typeAnnotation?.type === "TSTypeAnnotation" ? id.typeAnnotation.typeAnnotation : undefined;
    if (type?.type === "TSTypeLiteral") {
      const made = this.value(id.name, `${keyword} ${id.name}: { … }`, null, comment);
      return [{ ...made, members: this.#members(type.members) }];
    }
    const made = this.value(id.name, `${keyword} ${this.#whole(id)}`, type ? null : init, comment);
    return [type?.type === "TSFunctionType" ? { ...made, kind: "function" } : made];
  }

  #namespace({ body }: t.TSModuleDeclaration): Declaration[] {
    if (!body) return [];
    if (body.type !== "TSModuleBlock") return this.of(body, undefined);
    // With no `export` in it, an ambient namespace exports all that it declares.
    const exported = body.body.filter((statement) => statement.type === "ExportNamedDeclaration");
    const inner = (statement: t.Statement) =>
      this.of(("declaration" in statement && statement.declaration) || statement, commentOf(statement));
    return visible((exported.length > 0 ? exported : body.body).flatMap(inner));
  }

  #members(nodes: Member[]): Declaration[] {
    return visible(nodes.flatMap((node) => this.#member(node) ?? []));
  }

  #member(node: Member): Declaration | undefined {
    if (node.type === "StaticBlock" || node.type === "SpreadElement") return undefined;
    const key = "key" in node ? node.key : undefined;
    if (key?.type === "PrivateName" || ("accessibility" in node && node.accessibility === "private"))
      return undefined;
    const name = key ? this.#whole(key) : "";
    const comment = commentOf(node);
    if (node.type === "ObjectProperty")
      return this.value(name, name, node.shorthand ? null : node.value, comment);
    if (node.type === "ClassProperty" && node.value) {
      const lead = this.#text(node.start, node.value.start, node).replace(/\s*=$/, "");
      return this.value(name, lead, node.typeAnnotation ? null : node.value, comment);
    }
    if (node.type === "ClassMethod" || node.type === "ObjectMethod") {
      return {
        name,
        kind: "function",
        signature: this.#head(node),
        comment,
        members: [],
        implementation: true,
      };
    }
    const kind =
      node.type === "TSDeclareMethod" || node.type === "TSMethodSignature" ? "function" : "constant";
    return { name, kind, signature: this.#whole(node), comment, members: [] };
  }

  #head(node: Callable): string {
    const body = "body" in node ? node.body : undefined;
    return this.#text(
      node.start,
      (body?.extra?.parenStart as number | undefined) ?? body?.start ?? node.end,
      node,
    );
  }

  #whole(node: t.Node): string {
    return this.#text(node.start, node.end, node);
  }

  /** A stretch of source, less the indent of the line on which `node` starts. */
  #text(start: number | null | undefined, end: number | null | undefined, node: t.Node): string {
    const lineStart = (node.start ?? 0) - (node.loc?.start.column ?? 0);
    const indent = /^[ \t]*/.exec(this.#source.slice(lineStart, node.start ?? 0))?.[0] ?? "";
    const text = this.#source.slice(start ?? 0, end ?? 0).replaceAll(`\n${indent}`, "\n");
    return text.trim().replace(/[;,]$/, "");
  }
}

/** The names in a destructuring pattern, each with the node that may carry its comment. */
function boundNames(node: t.Node | null, at: t.Node | null = node): { name: string; at: t.Node }[] {
  switch (node?.type) {
    case "Identifier":
      return [{ name: node.name, at: at ?? node }];
    case "ObjectPattern":
      return node.properties.flatMap((property) => boundNames(property));
    case "ArrayPattern":
      return node.elements.flatMap((element) => boundNames(element));
    case "ObjectProperty":
      return boundNames(node.value, at);
    case "AssignmentPattern":
      return boundNames(node.left, at);
    case "RestElement":
      return boundNames(node.argument, at);
    default:
      return [];
  }
}
