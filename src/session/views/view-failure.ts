import { reasonOf, ToolipsError } from "../../base/error.ts";

/** The error that is logged for what a view's code threw. */
export function viewFailure(
  { name }: { readonly name: string },
  error: unknown,
  when = "to render",
): ToolipsError {
  return new ToolipsError("VIEW_FAILED", `The view ${name} failed ${when}: ${reasonOf(error)}`, {
    cause: error,
  });
}
