import { route, Session } from "toolips";

export const session = new Session();

export const goal = route("POST /goal", async (c) => {
  const score = await c.text();
  session.room("match").broadcast((m) => m.setText("score", score).addClass("score", "fresh"));
  return "Sent.";
});
