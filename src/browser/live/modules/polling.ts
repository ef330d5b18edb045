// The second transport. It loads when a WebSocket does not get through.
import type { Socket } from "../channel.ts";
import { PolledSocket } from "../polling/polled-socket.ts";

export function open(address: string, silence: number): Socket {
  return new PolledSocket(address, silence);
}

declare module "../on-demand.ts" {
  interface Modules {
    polling: { open: typeof open };
  }
}
