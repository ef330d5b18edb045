import { h1 } from "toolips/components";
import { Connection, route, type ServerOptions } from "toolips/server";
import { expectTypeOf, test } from "vitest";
import { z } from "zod";

test("parameters are typed from the pattern", () => {
  route("GET api.example.test/users/:id/:tab?", (c) => {
    expectTypeOf(c.params.id).toEqualTypeOf<string>();
    expectTypeOf(c.params.tab).toEqualTypeOf<string | undefined>();
    // @ts-expect-error there is no such parameter
    c.params.name;
    expectTypeOf(c).toExtend<Connection>();
  });
  route("/fixed", h1({ text: "Hi" }));
  route("/json", { name: "x" });
});

test("a kind's handler gets that kind", () => {
  class Bot extends Connection {
    polite = true;
  }
  route("/:page", Bot, (c) => {
    expectTypeOf(c.polite).toEqualTypeOf<boolean>();
    expectTypeOf(c.params.page).toEqualTypeOf<string>();
  });
});

test("readers give their schema's output", () => {
  route("/", async (c) => {
    expectTypeOf(c.arg("n", Number)).toEqualTypeOf<number>();
    expectTypeOf(c.arg("n", Number, undefined)).toEqualTypeOf<number | undefined>();
    expectTypeOf(c.arg("n", z.enum(["a", "b"]))).toEqualTypeOf<"a" | "b">();
    expectTypeOf(await c.json(z.object({ a: z.number() }))).toEqualTypeOf<{ a: number }>();
    expectTypeOf(await c.json()).toBeUnknown();
  });
});

test("a server's limits take every limit on rendering", () => {
  expectTypeOf<"output" | "load" | "task" | "wait">().toExtend<keyof NonNullable<ServerOptions["limits"]>>();
});
