// What is reported of a player. Its position is read anew only for a reason, so playing alone sends nothing.
import type { Playback } from "../../../components/modifier/operations.ts";
import { isPlayer } from "../../runtime/dom/media.ts";

let positions = new WeakMap<Element, number>();

/** Has the next report say where each player has got to. */
export function forgetPositions(): void {
  positions = new WeakMap();
}

export function playbackOf(player: HTMLMediaElement): Playback {
  const { paused, volume, muted } = player;
  const currentTime = (paused ? undefined : positions.get(player)) ?? player.currentTime;
  positions.set(player, currentTime);
  return { paused, currentTime, volume, muted };
}

/** Calls back when a player's state has changed in any other way than by playing on. */
export function onPlaybackChange(changed: () => void): void {
  const listener = ({ target, type }: Event): void => {
    const player = target as Node;
    // A loop seeks each time that it begins again.
    if (!isPlayer(player) || (type === "seeked" && player.loop && !player.paused)) return;
    positions.delete(player);
    changed();
  };
  for (const type of ["play", "pause", "seeked", "volumechange", "emptied"])
    addEventListener(type, listener, true);
}
