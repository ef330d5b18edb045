import { clientScript, div, KeyMap, SwipeMap } from "toolips";

const keys = new KeyMap()
  .bindClient("/", (cl) => cl.focus("search"), { preventDefault: true })
  .bindClient("Escape", (cl) => cl.removeClass("drawer", "open"));
const swipes = new SwipeMap().bindClient("right", (cl) => cl.addClass("drawer", "open"));

div(clientScript((cl) => cl.bind(keys))).bind(swipes);
