import type { Operation } from "../../components/modifier/operations.ts";
import { fail, host } from "./host.ts";

/** Applies operations in order, waiting at each `sleep`. One that fails is reported, and the rest go on. */
export function run<T extends readonly [string, ...unknown[]] = Operation>(
  program: readonly T[],
  began: Element,
  applyOne = host.extras?.apply as unknown as (operation: T) => void,
  done?: () => void,
): void {
  for (const [index, operation] of program.entries()) {
    if (operation[0] === "sleep") {
      const { signal } = host.stay;
      const goOn = (): unknown => signal.aborted || run(program.slice(index + 1), began, applyOne, done);
      setTimeout(goOn, operation[1] as number);
      return;
    }
    try {
      host.owner = began;
      applyOne(operation);
    } catch (error) {
      fail("OPERATION_FAILED", `${operation[0]}: ${(error as Error).message}`);
    }
  }
  done?.();
}
