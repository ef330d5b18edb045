// Shows a checkbox as partly ticked, which no attribute can do.
import type { IslandContext } from "../../components/assets/handles.ts";

export default function (box: HTMLInputElement, { data }: IslandContext<boolean>) {
  const update = (isMixed: boolean): void => {
    box.indeterminate = isMixed;
  };
  update(data);
  return { update };
}
