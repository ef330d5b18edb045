import { button, File, route } from "toolips";

const page = new File("pages/home.html");

export const home = route("/", (c) =>
  page.interpolate({ ip: c.ip, user: { name: "Ada" } }, button("rename", { text: "Rename" })),
);
