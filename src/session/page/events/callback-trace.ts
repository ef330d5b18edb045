import type { CallbackPlace } from "../../../base/callback-error.ts";
import { Trace, type Traced } from "../../../server/tracing.ts";

/**
 * A message on the channel `toolips:callback`. It lasts until the state is saved and the patch is sent.
 *
 * @example
 * tracingChannel("toolips:callback").start.subscribe((message) => console.log((message as CallbackTrace).route));
 */
export interface CallbackTrace extends CallbackPlace, Traced {}

export const callbacks: Trace<CallbackTrace> = new Trace("toolips:callback");
