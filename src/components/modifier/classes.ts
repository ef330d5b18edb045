/** The classes in a `class` attribute. */
export function classesIn(attribute: string | null): string[] {
  return attribute?.match(/[^ \t\n\f\r]+/g) ?? [];
}

/** A `class` attribute with some classes added and others removed. */
export function editClasses(
  attribute: string | null,
  add: readonly string[],
  remove: readonly string[],
): string | null {
  const kept = classesIn(attribute).filter((name) => !remove.includes(name));
  return [...new Set([...kept, ...add])].join(" ") || null;
}
