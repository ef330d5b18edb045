// Runs in the primary: which worker has each revived page. Any other page is where its token says.
import type { ServicePort } from "../../server/workers/port.ts";
import type { ServiceCaller } from "../../server/workers/worker.ts";
import { Calls } from "../stores/calls.ts";

const homes = new Map<string, string>();

export default function directoryService(port: ServicePort, { worker }: ServiceCaller): void {
  const leave = (page: string): boolean => homes.get(page) === worker && homes.delete(page);
  new Calls(port, {
    find: (page: string) => homes.get(page),
    enter: (page: string) => void homes.set(page, worker),
    leave,
  });
  port.onClose(() => {
    for (const page of homes.keys()) leave(page);
  });
}
