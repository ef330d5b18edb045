// Runs in the primary: which worker has each revived page. Any other page is where its token says.
import { ignore } from "../../base/promises.ts";
import type { ServicePort } from "../../server/workers/port.ts";
import type { ServiceCaller } from "../../server/workers/worker.ts";
import { Calls } from "../stores/calls.ts";

const homes = new Map<string, string>();
const workers = new Map<string, Calls>();

export default function directoryService(port: ServicePort, { worker }: ServiceCaller): void {
  const leave = (page: string): boolean => homes.get(page) === worker && homes.delete(page);
  const calls = new Calls(port, {
    find: (page: string) => homes.get(page),
    enter: (page: string) => void homes.set(page, worker),
    leave,
    release: (page: string, first: string) => {
      const home = homes.get(page) ?? first;
      return home === worker ? undefined : workers.get(home)?.ask("release", page).catch(ignore);
    },
  });
  workers.set(worker, calls);
  port.onClose(() => {
    workers.delete(worker);
    for (const page of homes.keys()) leave(page);
  });
}
