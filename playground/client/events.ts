// The page's script and its server speak in DOM events: `cm.emit` one way, and `page.on` the other.

export function send(type: string, detail?: unknown): void {
  document.dispatchEvent(new CustomEvent(type, { bubbles: true, detail }));
}

export function hear<Detail>(type: string, listener: (detail: Detail) => void): void {
  document.addEventListener(type, (event) => listener((event as CustomEvent<Detail>).detail));
}
