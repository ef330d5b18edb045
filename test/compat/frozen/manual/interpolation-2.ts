import { interpolate } from "toolips";

interpolate("<p>Hello $who</p>", { who: "<Ada>" }); // <p>Hello &lt;Ada&gt;</p>
