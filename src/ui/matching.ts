const folded = (text: string): string =>
  text
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase();

/** The most characters of a search that reach an app. */
export const LONGEST_SEARCH = 200;

/** Tests whether a text has every word of a search, whatever the case and the accents. */
export function matcher(search: string): (text: string) => boolean {
  const words = folded(search).split(/\s+/).filter(Boolean);
  return (text) => {
    if (words.length === 0) return true;
    const plain = folded(text);
    return words.every((word) => plain.includes(word));
  };
}
