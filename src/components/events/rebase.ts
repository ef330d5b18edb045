// Joins what the user typed to what the server wrote meanwhile. The client shares this file.

/** How many characters two texts have in common at their start, and then at their end. */
export function common(one: string, other: string): [start: number, end: number] {
  let start = 0;
  let end = 0;
  const most = Math.min(one.length, other.length);
  while (start < most && one[start] === other[start]) start++;
  while (end < most - start && one[one.length - 1 - end] === other[other.length - 1 - end]) end++;
  return [start, end];
}

/** `value`, with the change that turned `base` into `now`. */
export function rebase(base: string, now: string, value: string): string {
  const [start, end] = common(base, now);
  const typed = now.slice(start, now.length - end);
  return value.length === base.length
    ? value.slice(0, start) + typed + value.slice(value.length - end)
    : value + typed;
}

/** As `rebase`, where `value` may itself be a change to `base`. Changes to different parts each keep their place. */
export function merge(base: string, now: string, value: string): string {
  if (now === base || now === value) return value;
  const [start, end] = common(base, now);
  const [before, after] = common(base, value);
  if (start >= base.length - after)
    return value.slice(0, value.length - (base.length - start)) + now.slice(start);
  if (base.length - end <= before) return now.slice(0, now.length - end) + value.slice(base.length - end);
  return rebase(base, now, value);
}
