import { channel } from "node:diagnostics_channel";

const sockets = channel("toolips:socket");

/** Tells subscribers of the diagnostics channel, such as the playground, of a message on a page's socket. */
export function trace(sent: boolean, text: string): void {
  if (sockets.hasSubscribers) sockets.publish({ sent, text });
}
