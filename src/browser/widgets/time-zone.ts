// Reports the browser's time zone whenever the server has another, as it does again once a restart has lost its state.
import type { IslandContext } from "../../components/assets/handles.ts";

export default function (_: HTMLElement, { data, send }: IslandContext<string>) {
  function update(known: string): void {
    const { timeZone } = new Intl.DateTimeFormat().resolvedOptions();
    if (timeZone !== known) send("ui:zone", timeZone);
  }
  update(data);
  return { update };
}
