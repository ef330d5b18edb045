import { body, button, p, view } from "toolips";
import { expect, test } from "vitest";
import { open } from "./support.ts";

test("a room's message, a presence and an emitted event hold tracked state as it was at the call", async () => {
  const heard = {};
  const room = () => opened.session.room("lobby");
  const Sender = view("Sender", (_, self) => {
    const state = self.state({ user: { tags: ["a"] } });
    const send = (cm) => {
      self.join(room(), { presence: state.user, onMessage: (_, message) => (heard.message = message) });
      room().publish(state.user);
      cm.emit("user:sent", state.user, { target: "ear" });
      state.user.tags.push("b");
    };
    return [
      button("send").on("click", send),
      p("ear").on("user:sent", (cm) => (heard.detail = cm.event.detail)),
    ];
  });
  const opened = await open(() => body(Sender()));
  await opened.tab.click("send");
  await expect.poll(() => heard).toEqual({ message: { tags: ["a"] }, detail: { tags: ["a"] } });
  await expect.poll(() => room().members()).toEqual([{ tags: ["a"] }]);
});
