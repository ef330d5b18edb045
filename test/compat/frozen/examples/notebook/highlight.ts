import { type Child, span } from "toolips";

const KINDS = {
  comment: /\/\/.*|\/\*[\s\S]*?\*\//,
  string: /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\.|[^`\\])*`/,
  keyword: /\b(?:async|await|catch|class|const|else|for|function|if|in|let|new|of|return|throw|try|while)\b/,
  number: /\b(?:\d[\d_.]*|true|false|null|undefined)\b/,
  call: /\b[a-zA-Z_]\w*(?=[(`])/,
};
const TOKEN = new RegExp(
  `(${Object.values(KINDS)
    .map(({ source }) => source)
    .join("|")})`,
);
const WHOLE = Object.entries(KINDS).map(
  ([kind, { source }]) => [kind, new RegExp(`^(?:${source})$`)] as const,
);

/** JavaScript in colour, near enough for reading. */
export function highlight(source: string): Child {
  return source
    .split(TOKEN)
    .map((text, at) =>
      at % 2 ? span({ text, class: WHOLE.find(([, whole]) => whole.test(text))?.[0] ?? "call" }) : text,
    );
}
