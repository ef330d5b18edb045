// Players: their state, and their `source` elements, which they read only when they are told to.
import type { PlaybackChanges, Value } from "../../../components/modifier/operations.ts";
import { owe } from "../aftermath.ts";
import { fail } from "../host.ts";
import { resolve } from "../values.ts";

export function isPlayer(node: Node | null): node is HTMLMediaElement {
  return /^(audio|video)$/.test((node as Element | null)?.localName ?? "");
}

/** Starts or stops a player. A browser may refuse to start one that the user has not asked for. */
export function setPaused(player: HTMLMediaElement, paused: boolean, operation: string): void {
  player[paused ? "pause" : "play"]()?.catch(
    ({ name, message }: Error) =>
      name === "AbortError" || fail("OPERATION_FAILED", `${operation}: ${message}`),
  );
}

export function setPlayback(
  player: Element,
  { paused, currentTime, volume, muted }: PlaybackChanges<Value>,
): void {
  if (!isPlayer(player)) throw new Error(`A <${player.localName}> is no player.`);
  const isOn = (flag: NonNullable<typeof paused>): boolean =>
    typeof flag === "boolean" ? flag : resolve(flag) !== null;
  const amount = (value: NonNullable<typeof volume>): number =>
    typeof value === "number" ? value : Number(resolve(value));
  if (muted !== undefined) player.muted = isOn(muted);
  if (volume !== undefined) player.volume = amount(volume);
  if (currentTime !== undefined) player.currentTime = amount(currentTime);
  // It goes last, since a browser may let only a muted player start.
  if (paused !== undefined) setPaused(player, isOn(paused), "playback");
}

/** Is told of a node that changes in, joins or leaves a parent. */
export function noteSource(node: Node, parent: Node | null = node.parentNode): void {
  if ((node as Element).localName === "source" && isPlayer(parent)) reload(parent);
}

/** Has a player choose among its sources again, unless it has a `src` of its own. */
export function reload(player: HTMLMediaElement): void {
  owe(player, () => player.hasAttribute("src") || player.load());
}
