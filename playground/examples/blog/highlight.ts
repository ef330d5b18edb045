// Enough colour for a few samples. For many languages, give `highlight` a library such as highlight.js.
import { span } from "toolips";

const TOKEN = /((?<=^|\s)(?:\/\/|# ).*)|("[^"\n]*")|(\b(?:const|export|from|import|return)\b|<\/?\w+>)/m;
const CLASSES = ["", "hljs-comment", "hljs-string", "hljs-keyword"];

export function highlight(code: string) {
  // `split` gives the text before each token, and then the three groups.
  return code
    .split(TOKEN)
    .map((text, at) => (text && at % 4 ? span({ class: CLASSES[at % 4], text }) : text));
}
