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

function makeForm(length) {
  const phrase = phrases(ENGLISH);
  return Array.from({ length }, (_, id) => ({
    name: `guest${id}`,
    label: phrase(2),
    value: phrase(2),
    hint: phrase(3),
    limit: 40 + id,
    required: id % 2 === 0,
    locked: id % 7 === 0,
    agreed: id % 3 === 0,
    note: phrase(8),
    options: Array.from({ length: 6 }, (_, at) => ({
      code: `c${at}`,
      text: phrase(1),
      chosen: at === id % 6,
    })),
  }));
}

function makeDashboard(length) {
  const phrase = phrases(ENGLISH);
  const person = (id) => ({ id, name: phrase(2), photo: id % 3 ? `/photos/${id}.png` : null });
  return {
    title: phrase(3),
    user: person(1),
    links: Array.from({ length: 8 }, (_, id) => ({
      url: `/areas/${id}`,
      text: phrase(1),
      current: id === 2,
    })),
    projects: Array.from({ length }, (_, id) => ({
      id,
      name: phrase(3),
      status: ["open", "paused", "done"][id % 3],
      late: id % 4 === 0,
      percent: (id * 37) % 100,
      color: ["teal", "#c60", "slateblue"][id % 3],
      owner: person(id),
    })),
  };
}

function makeArticle(length) {
  const phrase = phrases(ENGLISH);
  const paragraph = () => `${Array.from({ length: 6 }, () => phrase(14)).join(". ")}.`;
  return {
    title: phrase(6),
    sections: Array.from({ length }, (_, id) => ({
      anchor: `part-${id}`,
      heading: phrase(4),
      paragraphs: Array.from({ length: 4 }, paragraph),
      code: id % 3 ? null : `if (a < ${id} && b) {\n  show("${phrase(3)}");\n}`,
    })),
  };
}

/** By page. Through JSON, the strings are flat, as they are when they come from a database. */
export const data = JSON.parse(
  JSON.stringify({
    table: makeRows(1000),
    cards: makeCards(100),
    tree: makeTree(4),
    unicode: makePosts(200),
    form: makeForm(30),
    dashboard: makeDashboard(60),
    article: makeArticle(20),
    hello: "world",
  }),
);
