export type Circle = { id: number; x: number; y: number; diameter: number };

/** Each step adds a circle, or replaces the one with its id. Undo and redo only move `done`. */
export type Drawing = { steps: Circle[]; done: number };

export function addStep(drawing: Drawing, circle: Circle): void {
  drawing.steps.splice(drawing.done++, drawing.steps.length, circle);
}

export function circlesOf({ steps, done }: Drawing): Circle[] {
  return [...new Map(steps.slice(0, done).map((circle) => [circle.id, circle])).values()];
}

/** Of the circles that cover a point, the one whose centre is nearest. */
export function circleAt(circles: Circle[], x: number, y: number): Circle | undefined {
  const distance = (circle: Circle) => Math.hypot(circle.x - x, circle.y - y);
  return circles
    .filter((circle) => distance(circle) < circle.diameter / 2)
    .sort((one, other) => distance(one) - distance(other))[0];
}
