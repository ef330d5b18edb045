import { ToolipsError } from "../components/index.ts";

/** Refuses a widget's prop unless it is right. `wanted` says what would be. */
export function checkProp(isRight: boolean, name: string, value: unknown, wanted: string): void {
  if (isRight) return;
  const isPlain = value == null || typeof value === "number";
  const came = isPlain ? `${value}` : `a value of the type ${typeof value}`;
  throw new ToolipsError("BAD_OPTION", `${name} must be ${wanted}, but ${came} came.`);
}
