// A window follows the pointer here, with no round trip. The server hears only where it was put down.
addEventListener("pointerdown", (down) => {
  const bar = down.target.closest(".bar");
  if (!bar || down.button !== 0 || down.target.closest("button")) return;
  const frame = bar.parentElement;
  const [left, top] = [frame.offsetLeft - down.clientX, frame.offsetTop - down.clientY];
  const drag = new AbortController();
  const listen = (type, listener) => bar.addEventListener(type, listener, { signal: drag.signal });
  const place = (x, y) => {
    frame.style.setProperty("--x", `${x}px`);
    frame.style.setProperty("--y", `${y}px`);
  };
  bar.setPointerCapture(down.pointerId);
  listen("pointermove", ({ clientX, clientY }) => place(left + clientX, top + clientY));
  listen("lostpointercapture", () => {
    drag.abort();
    // The style sheet keeps a window on the desk, so its real place may differ from the pointer's.
    const detail = { x: frame.offsetLeft, y: frame.offsetTop };
    place(detail.x, detail.y);
    frame.dispatchEvent(new CustomEvent("window:moved", { detail }));
  });
});
