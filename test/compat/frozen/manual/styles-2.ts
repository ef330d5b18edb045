import { style } from "toolips";

style("@font-face", { fontFamily: "Inter", src: "url(/inter.woff2)" });
style("@media print", { nav: { display: "none" } });
