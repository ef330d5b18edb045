import { h1, main, type Room, view } from "toolips";
import { Composer, type Say } from "./composer.ts";
import { history, isPublic, type Line, merge } from "./log.ts";
import { Messages } from "./messages.ts";
import { type Member, Sidebar } from "./sidebar.ts";

/** New lines, or a newcomer's request for those that were said before. */
type Message = { lines: Line[] } | { newcomer: string };
type Props = { room: Room<Message, Member>; me: Member };

export const Chat = view("Chat", ({ room, me }: Props, self) => {
  const heard = () => history.get(room.name) ?? [];
  const state = self.state({ lines: heard(), recipient: null as Member | null });
  const local = self.local({ members: [] as Member[], hasAsked: false });
  const { recipient } = state;

  self.onMount(() => {
    // A revived page has missed what was said in between.
    state.lines = merge(state.lines, heard());
    self.join(room, {
      presence: me,
      onMessage(_, message) {
        if ("newcomer" in message)
          return room.publish({ lines: state.lines.filter(isPublic) }, { to: message.newcomer });
        history.set(room.name, merge(heard(), message.lines.filter(isPublic)));
        state.lines = merge(state.lines, message.lines);
      },
      onPresence(_, members) {
        local.members = members;
        // Whoever has been here longest may be in another process, and have heard more than this one.
        const elder = members.find(({ page }) => page !== me.page);
        if (elder && !local.hasAsked) room.publish({ newcomer: me.page }, { to: elder.page });
        local.hasAsked ||= elder !== undefined;
      },
    });
  });

  const say: Say = (content) => {
    const at = performance.timeOrigin + performance.now();
    const line = { ...content, at, from: me.name, visitor: me.visitor };
    if (!recipient) return void room.publish({ lines: [line] });
    const to = local.members.filter(({ visitor }) => visitor === recipient.visitor).map(({ page }) => page);
    if (to.length === 0) return `${recipient.name} has left this room.`;
    room.publish({ lines: [{ ...line, to: recipient.name }] }, { to: [me.page, ...to] });
  };

  const choose = (member: Member | null) => (state.recipient = member);

  return [
    Sidebar({ room: room.name, me, members: local.members, chosen: recipient, onChoose: choose }),
    main(
      h1({ text: `# ${room.name}` }),
      Messages({ lines: state.lines, me: me.visitor }),
      Composer({ to: recipient ? `${recipient.name} privately` : `# ${room.name}`, onSay: say }),
    ),
  ];
});
