// A player reads its `source` elements only when it is told to.
import { owe } from "./aftermath.ts";

export function isPlayer(node: Node | null): node is HTMLMediaElement {
  return /^(audio|video)$/.test((node as Element | null)?.localName ?? "");
}

/** Is told of a node that changes in, joins or leaves a parent. */
export function noteSource(node: Node, parent: Node | null = node.parentNode): void {
  if ((node as Element).localName === "source" && isPlayer(parent)) reload(parent);
}

/** Has a player choose among its sources again, unless it has a `src` of its own. */
export function reload(player: HTMLMediaElement): void {
  owe(player, () => player.hasAttribute("src") || player.load());
}
