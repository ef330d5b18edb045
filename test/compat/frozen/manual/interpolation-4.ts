import { markdown, pre } from "toolips";

markdown("# Hi $who", {
  name: "intro",
  values: { who: "Ada" },
  fences: { shout: (code) => pre({ text: code.toUpperCase() }) },
});
