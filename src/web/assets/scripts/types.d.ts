// The answers of the API, for the type checker. Times are RFC 3339 in the plan's zone, and lengths are minutes.

export interface Span {
  start: string;
  end: string;
}

export interface Placement extends Span {
  task: string;
  pinned: boolean;
  place?: string;
}

export interface Block extends Placement {
  id: string;
  title: string;
  outcome: "open" | "passed" | "missed" | "ticked" | "finished";
  carried: boolean;
  movable: boolean;
}

export type TaskState = "done" | "planned" | "late" | "unplaced";

export interface Task {
  id: string;
  title: string;
  notes: string;
  priority: "someday" | "low" | "normal" | "high" | "critical";
  color: number | null;
  habit: boolean;
  closed: boolean;
  new: boolean;
  state: TaskState;
  tight: boolean;
  someday: boolean;
  reason: string;
  due: string | null;
  needed: number;
  worked: number;
  planned: number;
  slack: number | null;
  waits_for: string[];
  next: Block | null;
}

export interface Week {
  stamp: string;
  version: string;
  now: string;
  zone: string;
  slot: number;
  days: string[];
  known: Span | null;
  blocks: Block[];
  meetings: (Span & { title: string; location: string })[];
  travel: (Span & { from: string; to: string })[];
  tasks: Task[];
  troubles: string[];
  warnings: string[];
  last_success: string | null;
}

export interface Opening extends Span {
  slides: string[];
  moves: { task: string; from: Span; to: Span }[];
}

export interface Choice {
  task: string;
  block: Placement | null;
  options: Opening[];
}

export interface Why {
  lines: string[];
  fixes: { task: string; key: string; value: string }[];
  blocks: (Placement & { last_move?: { at: string; from: Span; cause: string } })[];
}

export interface Change {
  task: string;
  from: Span | null;
  to: Span | null;
  cause: string;
}

/** A plan other than the stored one. */
export interface Plan {
  blocks: Placement[];
  changes: Change[];
}

export interface Report extends Plan {
  /** Its number in history. */
  plan?: number;
  tasks: { id: string; title: string; state: TaskState; someday?: boolean }[];
  gains?: { better: boolean; text: string }[];
  failures: string[];
  /** Of a task that was added. */
  title?: string;
  understood?: string;
}

export interface Revision {
  number: number;
  at: string;
  cause: string;
  changes: Change[];
}
