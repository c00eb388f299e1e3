/** A place in a picture, from 0 to 1 in each direction. */
export interface Point {
  x: number;
  y: number;
}

export type Tool = "arrow" | "stroke";

export const colours = { yellow: "#ffe100", red: "#ff2d2d", blue: "#19c2ff" };
export type Colour = keyof typeof colours;

export interface Mark {
  tool: Tool;
  colour: Colour;
  points: Point[];
}

/** extend moves the end of an arrow, and lengthens a stroke. */
export function extend(mark: Mark, to: Point): Mark {
  const kept = mark.tool === "arrow" ? mark.points.slice(0, 1) : mark.points;
  return { ...mark, points: [...kept, to] };
}

export function within({ x, y }: Point): Point {
  const clamp = (value: number) => Math.min(1, Math.max(0, value));
  return { x: clamp(x), y: clamp(y) };
}

/** paint draws a frame with its marks, at the frame's size. */
export function paint(canvas: HTMLCanvasElement, frame: HTMLCanvasElement, marks: readonly Mark[]): void {
  const { width, height } = frame;
  Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d");
  if (!context) return;
  context.drawImage(frame, 0, 0);
  context.lineCap = context.lineJoin = "round";
  const thickness = Math.max(width, height) / 90;
  for (const mark of marks) {
    const points = mark.points.map(({ x, y }) => ({ x: x * width, y: y * height }));
    const path = pathOf(mark.tool, points, thickness * 5);
    // A dark edge keeps a mark visible on skin, bandage and bedding alike.
    for (const [style, lineWidth] of [
      ["#000", thickness * 1.6],
      [colours[mark.colour], thickness],
    ] as const) {
      Object.assign(context, { strokeStyle: style, lineWidth });
      context.stroke(path);
    }
  }
}

function pathOf(tool: Tool, points: Point[], headLength: number): Path2D {
  const path = new Path2D();
  const [first, last] = [points[0], points.at(-1)];
  if (!first || !last) return path;
  path.moveTo(first.x, first.y);
  for (const { x, y } of points) path.lineTo(x + 0.01, y); // a line of no length would leave no dot
  if (tool === "arrow" && points.length > 1) {
    const back = Math.atan2(first.y - last.y, first.x - last.x);
    for (const angle of [back - 0.5, back + 0.5]) {
      path.moveTo(last.x, last.y);
      path.lineTo(last.x + headLength * Math.cos(angle), last.y + headLength * Math.sin(angle));
    }
  }
  return path;
}
