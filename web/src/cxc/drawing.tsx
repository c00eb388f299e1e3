import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Button } from "../shared/controls";
import { Dialog } from "../shared/dialog";
import { common } from "../shared/texts";
import { type Colour, colours, extend, type Mark, type Point, paint, type Tool, within } from "./marks";
import { t } from "./texts";

const directions: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
const step = 0.04;
const fineStep = 0.01;

interface Sheet {
  marks: Mark[];
  /** The mark under the pen, while the pen is down. */
  open?: Mark;
  pen: Point;
}

interface DrawingProps {
  frame: HTMLCanvasElement;
  onSend(picture: string): void;
  onClose(): void;
}

/** Draws on a frozen frame: by dragging, by a click at each end, or with the keys. */
export function Drawing({ frame, onSend, onClose }: DrawingProps) {
  const [tool, setTool] = useState<Tool>("arrow");
  const [colour, setColour] = useState<Colour>("yellow");
  const [{ marks, open, pen }, setSheet] = useState<Sheet>({ marks: [], pen: { x: 0.5, y: 0.5 } });
  const canvas = useRef<HTMLCanvasElement>(null);
  const hint = useId();
  useLayoutEffect(() => {
    if (canvas.current) paint(canvas.current, frame, open ? [...marks, open] : marks);
  }, [frame, marks, open]);

  const moved = (sheet: Sheet, to: Point): Sheet => ({ ...sheet, pen: to, open: sheet.open && extend(sheet.open, to) });
  const lowered = (sheet: Sheet): Sheet => ({ ...sheet, open: sheet.open ?? { tool, colour, points: [sheet.pen] } });
  const lifted = ({ open, ...sheet }: Sheet): Sheet => (open ? { ...sheet, marks: [...sheet.marks, open] } : sheet);
  const undone = ({ open, ...sheet }: Sheet): Sheet => (open ? sheet : { ...sheet, marks: sheet.marks.slice(0, -1) });

  const onPointer = (event: PointerEvent) => {
    if (!event.isPrimary || event.button > 0 || !canvas.current) return;
    const { left, top, width, height } = canvas.current.getBoundingClientRect();
    const at = within({ x: (event.clientX - left) / width, y: (event.clientY - top) / height });
    if (event.type === "pointerdown") canvas.current.setPointerCapture(event.pointerId);
    setSheet((before) => {
      const sheet = moved(before, at);
      if (event.type === "pointerdown") return lowered(sheet);
      // A click that has not moved leaves the pen down, for a second click at the other end.
      const travelled = sheet.open?.points.some(({ x, y }) => Math.hypot(x - at.x, y - at.y) > fineStep);
      return event.type === "pointerup" && travelled ? lifted(sheet) : sheet;
    });
  };

  const onKey = (event: KeyboardEvent) => {
    const direction = directions[event.key];
    const by = event.shiftKey ? fineStep : step;
    if (direction) {
      setSheet((sheet) =>
        moved(sheet, within({ x: sheet.pen.x + direction.x * by, y: sheet.pen.y + direction.y * by })),
      );
    } else if (event.key === " " || event.key === "Enter") {
      setSheet((sheet) => (sheet.open ? lifted(sheet) : lowered(sheet)));
    } else if (event.key === "Backspace" || (event.key === "Escape" && open)) {
      setSheet(undone);
    } else {
      return;
    }
    event.preventDefault();
  };

  return (
    <Dialog title={t("drawTitle")} onClose={onClose}>
      <div class="row tools">
        <fieldset class="choices" aria-label={t("tool")}>
          {(["arrow", "stroke"] as const).map((choice) => (
            <Button key={choice} aria-pressed={choice === tool} onClick={() => setTool(choice)}>
              {t(choice)}
            </Button>
          ))}
        </fieldset>
        <fieldset class="choices" aria-label={t("colour")}>
          {(Object.keys(colours) as Colour[]).map((choice) => (
            <Button key={choice} aria-pressed={choice === colour} onClick={() => setColour(choice)}>
              <span class="swatch" style={{ background: colours[choice] }} />
              {t(choice)}
            </Button>
          ))}
        </fieldset>
        <p class="hint" role="status">
          {open ? t("penDown") : t("markCount", { count: marks.length })}
        </p>
      </div>
      <div class="easel drawing">
        <div
          class="sheet"
          style={{ "--ratio": frame.width / frame.height }}
          role="application"
          aria-label={t("sheet")}
          aria-describedby={hint}
          // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the keys that draw
          tabIndex={0}
          onKeyDown={onKey}
          onPointerDown={onPointer}
          onPointerMove={onPointer}
          onPointerUp={onPointer}
        >
          <canvas ref={canvas} />
          <span class="pen" style={{ left: `${pen.x * 100}%`, top: `${pen.y * 100}%` }} />
        </div>
      </div>
      <p class="hint" id={hint}>
        {t("drawHint")}
      </p>
      <div class="actions">
        <Button kind="primary" onClick={() => canvas.current && onSend(canvas.current.toDataURL("image/png"))}>
          {t("sendDrawing")}
        </Button>
        <Button onClick={() => setSheet(undone)}>{t("undo")}</Button>
        <Button onClick={onClose}>{common("cancel")}</Button>
      </div>
    </Dialog>
  );
}
