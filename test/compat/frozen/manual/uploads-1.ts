import { input, p, route, Session } from "toolips";

export const session = new Session();

export const home = route("/", () => [
  input("photos", { type: "file", multiple: true, accept: "image/*" }).on("change", async (cm) => {
    for (const file of cm.event.files) await file.saveTo(`photos/${crypto.randomUUID()}`);
    cm.setText("status", `Saved ${cm.event.files.length}.`).setValue("photos", "");
  }),
  p("status"),
]);
