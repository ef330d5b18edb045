// Tells the code of the callback whose turn it is from all other code that writes to a page's views.
import { carryingOver } from "../../../components/state/originals.ts";
import { whileRendering } from "../../../components/state/readers.ts";
import { runAs } from "../../overdue-writes.ts";
import type { BrowserEvent } from "../../socket/messages.ts";
import type { LiveView } from "../live-view.ts";
import { AsyncMark } from "./async-mark.ts";
import type { OwnWrites } from "./own-writes.ts";

/** A callback's turn. */
export interface Turn {
  readonly event: BrowserEvent | undefined;
  /** False if the callback began before the page had views. Then `marks` marks the code that is not its own. */
  followed: boolean;
  holdsMarks: boolean;
  /** It has timed out, and its code still runs. */
  isOverdue?: boolean;
  writes: OwnWrites | undefined;
  /** The views that have run since the last commit. */
  ran: LiveView[];
  /** Those that have left since, and end at the next. */
  left: LiveView[];
}

const marks = new AsyncMark<Turn>();

export class ViewTurns {
  current: Turn | undefined;
  /** Whether the code that is running was set apart from any turn. */
  isApart = false;

  /** Whether the code that is running is the turn's callback. */
  get isOwn(): boolean {
    const turn = this.current;
    return turn !== undefined && !this.isApart && turn.followed === (marks.current === turn);
  }

  /** Whether it is that of a callback that has timed out. */
  get isOverdue(): boolean {
    return marks.current?.isOverdue === true && !this.isOwn;
  }

  begin(event: BrowserEvent | undefined, isUnderWay: boolean): void {
    if (isUnderWay) marks.hold();
    this.current = { event, followed: false, holdsMarks: isUnderWay, writes: undefined, ran: [], left: [] };
  }

  /** Runs the turn's callback, so that its writes are known as its own. */
  follow<T>(callback: () => T): T {
    const turn = this.current as Turn;
    turn.followed = turn.holdsMarks = true;
    marks.hold();
    return marks.run(turn, () => carryingOver(callback));
  }

  /** Drops what the turn's callback writes from now on, until the result is called. */
  disown(): (() => void) | undefined {
    const turn = this.current;
    if (!turn?.followed) return undefined;
    turn.isOverdue = true;
    marks.hold();
    return () => {
      turn.isOverdue = false;
      marks.release();
    };
  }

  end(): void {
    if (this.current?.holdsMarks) marks.release();
    this.current = undefined;
  }

  /** Runs the app's code where its writes are no callback's own. */
  apart(run: () => void): void {
    const wasApart = this.isApart;
    this.isApart = true;
    try {
      // What it begins would otherwise inherit the turn of the callback that is running.
      const mark = this.current?.followed ? undefined : this.current;
      runAs(null, () => whileRendering(undefined, undefined, () => marks.run(mark, run)));
    } finally {
      this.isApart = wasApart;
    }
  }
}
