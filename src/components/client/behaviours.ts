/** What the input components do in the browser, by the value of their `data-toolips-input` attribute. */
export const behaviours: Record<string, (element: HTMLElement) => void> = {};
