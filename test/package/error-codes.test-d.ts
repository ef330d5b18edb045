import { type ErrorCode, HttpError, ToolipsError } from "toolips";
import { expectTypeOf, test } from "vitest";

test("a program may give and compare codes of its own", () => {
  class OutOfStock extends ToolipsError {
    override readonly code: string = "OUT_OF_STOCK";
  }
  const error: ToolipsError = new OutOfStock(String(1), "None left.");
  expectTypeOf(error.code === "OUT_OF_STOCK").toBeBoolean();
  expectTypeOf(new HttpError(409, "None left.", { code: "OUT_OF_STOCK" }).code).toExtend<string>();
});

test("ErrorCode holds only the codes of toolips", () => {
  expectTypeOf<"BAD_NESTING" | "HTTP_404">().toExtend<ErrorCode>();
  expectTypeOf<"OUT_OF_STOCK">().not.toExtend<ErrorCode>();
});
