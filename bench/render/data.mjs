// What the pages show. A tenth of the strings need escaping.
const ENGLISH = "amber brook cedar delta ember fjord grove heath inlet juniper knoll lagoon meadow".split(
  " ",
);
const WORLD = "größer déjà żółć привет Ελλάδα שלום مرحبا नमस्ते 東京 こんにちは 안녕 ไทย 🌍".split(" ");

/** Gives a function that makes the same series of phrases in every process. */
function phrases(words) {
  let seed = 1;
  let made = 0;
  const word = () => {
    seed = (seed * 48271) % 2147483647;
    return words[seed % words.length];
  };
  return (length) => {
    const parts = Array.from({ length }, word);
    if (++made % 10 === 0) parts.splice(1, 0, '<"R&D">');
    return parts.join(" ");
  };
}

export function makeRows(length) {
  const phrase = phrases(ENGLISH);
  return Array.from({ length }, (_, id) => ({
    id,
    kind: id % 2 ? "odd" : "even",
    name: phrase(2),
    city: phrase(1),
    note: phrase(4),
  }));
}

function makeCards(length) {
  const phrase = phrases(ENGLISH);
  return Array.from({ length }, (_, id) => ({
    url: `/items/${id}?from=search`,
    image: `/images/${id}.jpg`,
    title: phrase(4),
    summary: phrase(16),
    price: 5 + id * 3,
    tags: [phrase(1), phrase(1), phrase(1)],
  }));
}

function makeTree(depth, phrase = phrases(ENGLISH)) {
  const children = depth === 0 ? [] : Array.from({ length: 6 }, () => makeTree(depth - 1, phrase));
  return { label: phrase(2), children };
}

function makePosts(length) {
  const phrase = phrases(WORLD);
  return Array.from({ length }, () => ({ title: phrase(4), author: phrase(2), text: phrase(40) }));
}

/** By page. Through JSON, the strings are flat, as they are when they come from a database. */
export const data = JSON.parse(
  JSON.stringify({
    table: makeRows(1000),
    cards: makeCards(100),
    tree: makeTree(4),
    unicode: makePosts(200),
    hello: "world",
  }),
);
