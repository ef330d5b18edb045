import { type ParserPlugin, parse } from "@babel/parser";
import type * as t from "@babel/types";
import { messageOf } from "../../base/error.ts";
import { ToolipsError } from "../../components/index.ts";
import { commentOf } from "./comment.ts";
import { type Declaration, Declarations, nameOf } from "./declarations.ts";

/** Where a name leads: to a name of this module, or of the module `from`. `*` is that whole module. */
export interface Reference {
  name: string;
  from?: string | undefined;
}

/** What one file declares, imports and exports, with no reference followed yet. */
export class Module {
  readonly locals = new Map<string, Declaration[]>();
  readonly imports = new Map<string, Reference>();
  readonly exports = new Map<string, Reference>();
  /** The sources of its `export * from` statements. */
  readonly stars: string[] = [];
  readonly #declarations: Declarations;

  constructor(path: string, source: string) {
    this.#declarations = new Declarations(source);
    const ambient = /\.d\.[cm]?ts$/.test(path);
    const statements = statementsOf(path, source, ambient);
    this.#readAll(statements, ambient);
    // `export = name` makes the members of that namespace the module's named exports.
    const assigned = statements.find((node) => node.type === "TSExportAssignment");
    const name = assigned && dotted(assigned.expression);
    for (const node of statements) {
      if (node.type !== "TSModuleDeclaration" || dotted(node.id) !== name) continue;
      const others = this.locals.get(name)?.filter(({ kind }) => kind !== "namespace");
      this.locals.set(name, others ?? []);
      if (node.body?.type === "TSModuleBlock") this.#readAll(node.body.body, ambient);
    }
  }

  #readAll(statements: t.Statement[], ambient: boolean): void {
    for (const statement of statements) this.#read(statement);
    // A declaration file exports all that it declares, unless it lists its exports.
    if (!ambient || statements.some(listsExports)) return;
    for (const { name } of statements.flatMap((node) => this.#declarations.of(node, undefined))) {
      this.exports.set(name, { name });
    }
  }

  #read(node: t.Statement): void {
    const comment = commentOf(node);
    switch (node.type) {
      case "ImportDeclaration":
        for (const item of node.specifiers) {
          const whole = item.type === "ImportDefaultSpecifier" ? "default" : "*";
          const name = item.type === "ImportSpecifier" ? nameOf(item.imported) : whole;
          this.imports.set(item.local.name, { name, from: node.source.value });
        }
        return;
      case "TSImportEqualsDeclaration":
        if (node.moduleReference.type !== "TSExternalModuleReference") return;
        this.imports.set(node.id.name, { name: "*", from: node.moduleReference.expression.value });
        if (node.isExport) this.exports.set(node.id.name, { name: node.id.name });
        return;
      case "ExportAllDeclaration":
        this.stars.push(node.source.value);
        return;
      case "ExportNamedDeclaration":
        for (const { name } of this.#declare(
          node.declaration ? this.#declarations.of(node.declaration, comment) : [],
        )) {
          this.exports.set(name, { name });
        }
        for (const item of node.specifiers) {
          const name = item.type === "ExportSpecifier" ? nameOf(item.local) : "*";
          this.exports.set(nameOf(item.exported), { name, from: node.source?.value });
        }
        return;
      case "ExportDefaultDeclaration": {
        const [declared] = this.#declare(this.#declarations.of(node.declaration, comment));
        if (declared) this.exports.set("default", { name: declared.name });
        else this.#exportValue("default", node.declaration, node);
        return;
      }
      case "TSExportAssignment":
        this.#exportValue("default", node.expression, node);
        return;
      case "ExpressionStatement":
        if (node.expression.type === "AssignmentExpression") this.#readCommonJs(node.expression, node);
        return;
      default:
        this.#declare(this.#declarations.of(node, comment));
    }
  }

  #readCommonJs({ left, right }: t.AssignmentExpression, statement: t.Statement): void {
    const [match, name] = /^(?:module\.exports$|(?:module\.)?exports\.(\w+)$)/.exec(dotted(left)) ?? [];
    if (!match) return;
    const [source] =
      right.type === "CallExpression" && dotted(right.callee) === "require" ? right.arguments : [];
    if (!name && source?.type === "StringLiteral") {
      this.stars.push(source.value);
      return;
    }
    if (name || right.type !== "ObjectExpression") {
      this.#exportValue(name ?? "default", right, statement);
      return;
    }
    for (const property of right.properties) {
      if (property.type === "SpreadElement" || property.key.type !== "Identifier") continue;
      this.#exportValue(
        property.key.name,
        property.type === "ObjectProperty" ? property.value : property,
        property,
      );
    }
  }

  #exportValue(name: string, value: t.Node, commented: t.Node): void {
    if (value.type === "Identifier") {
      this.exports.set(name, { name: value.name });
      return;
    }
    // No identifier has a space in it, so this name is free.
    const local = `export ${name}`;
    this.locals.set(local, [this.#declarations.value(name, name, value, commentOf(commented))]);
    this.exports.set(name, { name: local });
  }

  #declare(declarations: Declaration[]): Declaration[] {
    for (const one of declarations) this.locals.set(one.name, [...(this.locals.get(one.name) ?? []), one]);
    return declarations;
  }
}

function listsExports(node: t.Statement): boolean {
  if (node.type === "ExportNamedDeclaration") return !node.declaration;
  if (node.type === "ExportDefaultDeclaration") return node.declaration.type === "Identifier";
  return node.type === "TSExportAssignment";
}

function dotted(node: t.Node): string {
  if (node.type === "Identifier") return node.name;
  return node.type === "MemberExpression" && !node.computed
    ? `${dotted(node.object)}.${dotted(node.property)}`
    : "?";
}

function statementsOf(path: string, source: string, dts: boolean): t.Statement[] {
  const plugins: ParserPlugin[] = ["decorators", "decoratorAutoAccessors", ["typescript", { dts }]];
  if (/\.(tsx|[cm]?jsx?)$/.test(path)) plugins.push("jsx");
  let body: t.Statement[];
  try {
    // Recovery lets through what only a type checker would refuse, such as a name declared twice.
    body = parse(source, { sourceType: "module", errorRecovery: true, plugins }).program.body;
  } catch (cause) {
    throw new ToolipsError("DOCS_SYNTAX", `docRoute cannot read ${path}: ${messageOf(cause)}`, { cause });
  }
  if (body.some(({ type }) => type.includes("Export"))) return body;
  // Older declaration files wrap everything in `declare module "name" { … }`.
  const wrapper = body.find(
    (node) => node.type === "TSModuleDeclaration" && node.id.type === "StringLiteral",
  );
  return wrapper?.type === "TSModuleDeclaration" && wrapper.body?.type === "TSModuleBlock"
    ? wrapper.body.body
    : body;
}
