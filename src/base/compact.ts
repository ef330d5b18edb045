/**
 * The same text, stored in one piece and in one byte a character where that is enough. It is for text that
 * is kept and written many times. V8 stores a string that was cut or joined from others as references to
 * those, often two bytes wide, and one wide part makes a whole page wide and several times slower to encode.
 */
export function compact(text: string): string {
  return JSON.parse(JSON.stringify(text));
}
