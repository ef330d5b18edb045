import type { ComponentModifier } from "../../components/modifier/component-modifier.ts";

/**
 * How a page takes part in a room.
 *
 * @example
 * page.join(lobby, { presence: { name }, onPresence: (cm, all) => cm.setText("online", all.length) });
 */
export interface JoinOptions<Message = unknown, Presence = unknown> {
  /** What `members` shows of this page while its browser is connected. It must be JSON. */
  readonly presence?: Presence;
  /** Renders a published message on this page. */
  onMessage?(cm: ComponentModifier, message: Message): unknown;
  /** Runs when the members change. Changes that come close together are told as one. */
  onPresence?(cm: ComponentModifier, members: Presence[]): unknown;
}
