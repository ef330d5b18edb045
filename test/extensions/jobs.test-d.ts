import { Jobs } from "toolips/extensions";
import { expectTypeOf, test } from "vitest";
import type * as work from "./fixtures/work.ts";

test("a job's name, arguments and result are typed by its module", () => {
  const jobs = new Jobs<typeof work>("work.ts");
  expectTypeOf(jobs.run("add", [1, 2])).toEqualTypeOf<Promise<number>>();
  expectTypeOf(jobs.run("thread")).toEqualTypeOf<Promise<number>>();
  expectTypeOf(jobs.map("square", [1, 2])).toEqualTypeOf<Promise<number[]>>();
  // @ts-expect-error not a function
  jobs.run("notAJob");
  // @ts-expect-error the arguments are missing
  jobs.run("add");
  // @ts-expect-error not a number
  jobs.run("add", [1, "2"]);
  // @ts-expect-error map passes one argument, and add needs two
  jobs.map("add", [1]);
});
