// A field's name is a path into the form's values: "address.city", or "phones.0".

type Tree = Record<string, unknown>;

export function valueAt(values: unknown, name: string): unknown {
  const step = (inner: unknown, key: string): unknown =>
    typeof inner === "object" && inner !== null && !(key in Object.prototype && !Object.hasOwn(inner, key))
      ? (inner as Tree)[key]
      : undefined;
  return name.split(".").reduce(step, values);
}

/** A copy with one value changed, or with `undefined`, left out. What it was made from stays as it is. */
export function withValue(values: unknown, [key, ...rest]: readonly string[], value: unknown): unknown {
  if (key === undefined) return value;
  const inner = withValue(valueAt(values, key), rest, value);
  if (/^\d{1,4}$/.test(key) && (values == null || Array.isArray(values)))
    return Object.assign([...(values ?? [])], { [key]: inner });
  const { [key]: _, ...others } = (typeof values === "object" ? { ...values } : {}) as Tree;
  return inner === undefined ? others : { ...others, [key]: inner };
}
