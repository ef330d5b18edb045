import { css, div, keyframes, style } from "toolips";

const fade = keyframes("fade", { from: { opacity: 0 }, to: { opacity: 1 } }, { duration: "1s" });
const post = style("div.post", {
  color: "red",
  ":hover": { color: "blue" },
  "@media (width < 40em)": { padding: 0 },
});

div("first")
  .style({ marginTop: css.px(5), "--accent": "teal" })
  .style(post)
  .style(fade);
