import { div } from "toolips";

export const map = div("map", { "data-toolips-ignore": true }).on("map:moved", (cm) => {
  cm.emit("map:markers", { near: cm.event.detail }, { target: "map" });
});
