// Lets the pointer and the arrow keys move the lines between the panels.

const [LEAST, MOST, STEP] = [15, 90, 3];
const KEYS: Record<string, number> = { ArrowLeft: -STEP, ArrowUp: -STEP, ArrowRight: STEP, ArrowDown: STEP };

function start(splitter: HTMLElement): void {
  const isVertical = splitter.ariaOrientation === "vertical";
  const parent = splitter.parentElement as HTMLElement;
  /** A point's place across the parent, in percent. */
  const shareAt = ({ x, y }: { x: number; y: number }): number => {
    const box = parent.getBoundingClientRect();
    return 100 * (isVertical ? (x - box.x) / box.width : (y - box.y) / box.height);
  };
  const move = (share: number): void => {
    const bounded = Math.round(Math.max(LEAST, Math.min(share, MOST)) * 10) / 10;
    parent.style.setProperty(isVertical ? "--across" : "--down", `${bounded}%`);
    splitter.ariaValueNow = `${bounded}`;
  };
  splitter.onfocus = () => {
    splitter.ariaValueNow ??= `${Math.round(shareAt(splitter.getBoundingClientRect()))}`;
  };
  splitter.onpointerdown = ({ pointerId }) => splitter.setPointerCapture(pointerId);
  splitter.onpointermove = (event) => splitter.hasPointerCapture(event.pointerId) && move(shareAt(event));
  splitter.onkeydown = ({ key }) => {
    if (key in KEYS) move(Number(splitter.ariaValueNow) + (KEYS[key] ?? 0));
  };
}

export function startSplitters(): void {
  document.querySelectorAll<HTMLElement>("[role=separator]").forEach(start);
}
