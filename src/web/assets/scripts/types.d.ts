// Made from the Rust types of the API, by `UPDATE_TYPES=1 cargo test types`.

export type Questions = {
  "stamp": { asked: Nothing, answer: Stamp },
  "week": { asked: WeekQuery, answer: Week },
  "why": { asked: Named, answer: Why },
  "options": { asked: BlockOfTask, answer: Options },
  "obstacle": { asked: ObstacleQuery, answer: Obstacle },
  "keys": { asked: KeysQuery, answer: Keys },
  "report": { asked: ReportQuery, answer: Hours },
  "history": { asked: Nothing, answer: History },
};

export type Actions = {
  "sync": { asked: Nothing, answer: Report },
  "move": { asked: MoveBody, answer: Acted<Nothing> },
  "resize": { asked: ResizeBody, answer: Acted<Nothing> },
  "unpin": { asked: BlockOfTask, answer: Acted<Nothing> },
  "put-off": { asked: BlockOfTask, answer: Acted<Nothing> },
  "skip": { asked: BlockOfTask, answer: Acted<Nothing> },
  "later": { asked: Named, answer: Acted<Nothing> },
  "tick": { asked: TickBody, answer: Acted<Nothing> },
  "replan": { asked: ReplanBody, answer: Acted<Nothing> },
  "restore": { asked: RestoreBody, answer: Acted<Nothing> },
  "add": { asked: AddBody, answer: Acted<Described> },
  "edit": { asked: EditBody, answer: Acted<Described> },
  "remove": { asked: Named, answer: Acted<Removed> },
  "tidy": { asked: Nothing, answer: Acted<Tidied> },
  "done": { asked: DoneBody, answer: Acted<Finished> },
  "undo": { asked: UndoBody, answer: Acted<Nothing> },
};

export type Acted<T> = {
/**
 * Its id, for `undo`. `None` if it has changed nothing, or is an undo itself.
 */
action: string | null,
/**
 * The tasks whose state has changed, each with the one that it had. New ones are not among them.
 */
were: { [key in TaskId]: TaskState }, } & T & {
/**
 * A cycle that made no plan lacks this, and the next two.
 */
blocks?: Array<Placement> | null, busy?: Array<Busy> | null, tasks?: Array<TaskLine> | null, plan?: number | null, taken?: Array<Amendment>, changes: Array<Change>, gains?: Array<Gain>, warnings: Array<string>, failures: Array<string>, };

export type AddBody = {
/**
 * The start at which its first block is pinned.
 */
at?: string | null, dry_run?: boolean | null, };

export type Amendment = { task: TaskId, text: string, };

export type Amounts = { worked: number,
/**
 * In blocks that are to come, under way, or waiting for a tick.
 */
planned: number,
/**
 * Due in these days, and without a block.
 */
short: number, };

export type Block = { id: BlockId, title: string, outcome: Outcome,
/**
 * The user gave it that outcome.
 */
stated: boolean,
/**
 * It makes up for an occurrence after its period.
 */
carried: boolean, movable: boolean, task: TaskId, pinned: boolean, place?: string | null, who?: Team | null, start: Time, end: Time, };

export type BlockId = string;

export type BlockOfTask = { task: string, block?: BlockId | null, };

export type Busy = { who?: Team | null, start: Time, end: Time, };

export type Change = { task: TaskId, from: Span | null, to: Span | null,
/**
 * Empty if it has none.
 */
cause: string,
/**
 * Unless it is the user's alone.
 */
who?: Team | null,
/**
 * Those who had it, if it has changed hands.
 */
taken_from?: Team | null, };

export type Described = { task: TaskId, title: string,
/**
 * Its length, dates and priority, in words.
 */
understood: string,
/**
 * What is allowed in it, but likely not meant.
 */
cautions: Array<Diagnostic>, };

export type Diagnostic = {
/**
 * `None` if it is not about one key of that task.
 */
key: string | null, text: string, };

export type DoneBody = { task: string, undo?: boolean | null, all?: boolean | null, };

export type EditBody = { task: string, set?: TaskKeys | null, unset?: Array<string> | null, more?: string | null, rename?: string | null,
/**
 * The task's keys as they were read.
 */
was?: TaskKeys | null, dry_run?: boolean | null, };

export type Finished = { task: TaskId,
/**
 * What has become of it at its source, unless that is the config. It follows "it".
 */
at_source?: string, };

export type Fix = { task: TaskId, title: string, key: string,
/**
 * What goes between the quotes in the config.
 */
value: string,
/**
 * Where it has to be made, if its task is not the config's. The planner leaves this to its caller.
 */
elsewhere?: string | null, };

export type Gain = { term: string, before: number, after: number, better: boolean, text: string, };

export type History = { history: Array<Revision>, };

export type Hours = { from: string,
/**
 * Inclusive.
 */
to: string,
/**
 * Without it, it is everybody's, and a shared block counts once.
 */
who?: PersonId | null,
/**
 * Project by project, and in each the longest first.
 */
tasks: Array<TaskHours>,
/**
 * The longest first.
 */
projects: Array<ProjectHours>, total: Amounts, };

export type Keys = {
/**
 * Not those that it has from its project or the defaults, and none that is a table.
 */
keys: TaskKeys, hours: Array<string>, projects: Array<string>, places: Array<string>,
/**
 * With the user, or none in a plan for them alone.
 */
people?: Array<PersonId>, };

export type KeysQuery = { task?: string | null, };

export type LastMove = { at: Time, from: Span, cause: string,
/**
 * Those who had it, if it has changed hands.
 */
taken_from?: Team | null, };

export type Leg = { from: string, to: string, who?: Team | null, start: Time, end: Time, };

export type ListedMistake = {
/**
 * From 1. `None` if it is about the file as a whole.
 */
line: number | null,
/**
 * What that line says.
 */
excerpt: string, text: string, };

export type Load = {
/**
 * The day's default hours.
 */
hours: number,
/**
 * Inside those hours.
 */
meetings: number,
/**
 * At any time of the day. Those that were missed do not count.
 */
blocks: number, };

export type Meeting = { title: string, location: string,
/**
 * Empty if it has none.
 */
link: string, who?: Team | null, start: Time, end: Time, };

export type MoveBody = { task: string, block?: BlockId | null, start: string, anyway?: boolean | null, };

export type MovedBlock = { last_move?: LastMove | null, task: TaskId, pinned: boolean, place?: string | null, who?: Team | null, start: Time, end: Time, };

export type Named = { task: string, };

export type Nothing = {};

export type Obstacle = {
/**
 * `None` if the start is among the options.
 */
why: string | null, };

export type ObstacleQuery = { task: string, block?: BlockId | null, start: string, };

export type Opening = { slides: Array<string>,
/**
 * Those whose blocks slide, in a plan for several people.
 */
whose?: Team | null, moves?: Array<Slide> | null, start: Time, end: Time, };

export type Options = { task: TaskId, block: Placement | null, options: Array<Opening>, };

export type Origin = { source: SourceName,
/**
 * Where it is there, in words.
 */
place: string,
/**
 * An https address that shows it, or empty.
 */
link: string, };

export type Outcome = "open" | "passed" | "missed" | "ticked" | "finished";

export type Person = { name: PersonId,
/**
 * One for each day.
 */
loads: Array<Load>,
/**
 * The default hours.
 */
hours: Array<Span>, };

export type PersonId = string;

export type Placement = { task: TaskId, pinned: boolean, place?: string | null, who?: Team | null, start: Time, end: Time, };

export type Policy = "best" | "earliest-start" | "earliest-due";

export type Priority = "someday" | "low" | "normal" | "high" | "critical";

export type ProjectHours = { name: string, worked: number,
/**
 * In blocks that are to come, under way, or waiting for a tick.
 */
planned: number,
/**
 * Due in these days, and without a block.
 */
short: number, };

export type Refused = { error: string,
/**
 * Of an edit: the same reasons, key by key.
 */
diagnostics?: Array<Diagnostic>, };

export type Removed = { task: TaskId, title: string,
/**
 * The tasks that have lost a tie to it.
 */
untied: Array<TaskId>, };

export type ReplanBody = { policy?: Policy | null, dry_run?: boolean | null, };

export type Report = {
/**
 * A cycle that made no plan lacks this, and the next two.
 */
blocks?: Array<Placement> | null, busy?: Array<Busy> | null, tasks?: Array<TaskLine> | null, plan?: number | null, taken?: Array<Amendment>, changes: Array<Change>, gains?: Array<Gain>, warnings: Array<string>, failures: Array<string>, };

export type ReportQuery = { from?: string | null, to?: string | null, who?: string | null, };

export type ResizeBody = { task: string, block: BlockId, end: string, };

export type RestoreBody = { number: number, };

export type Revision = { number: number, at: Time, cause: string, changes: Array<Change>,
/**
 * Those that were then to come. Only for a single revision.
 */
blocks?: Array<Placement> | null, };

export type Slide = { task: TaskId, from: Span, to: Span, who?: Team | null, };

export type SourceName = string;

export type Span = { start: Time, end: Time, };

export type Stamp = { stamp: string, };

export type Task = { id: TaskId, title: string, notes: string, priority: Priority, color: number | null, project: string | null,
/**
 * All who take part, or with `one_of` could.
 */
who?: Team | null, one_of?: boolean,
/**
 * `None` for a task of the config.
 */
origin: Origin | null, habit: boolean,
/**
 * A habit whose occurrences may be split.
 */
budget: boolean, closed: boolean, new: boolean, state: TaskState, tight: boolean, someday: boolean, reason: string, due: Time | null, needed: number, worked: number, planned: number, slack: number | null, waits_for: Array<TaskId>, next: Block | null, };

export type TaskHours = { id: TaskId, title: string, project: string | null, worked: number,
/**
 * In blocks that are to come, under way, or waiting for a tick.
 */
planned: number,
/**
 * Due in these days, and without a block.
 */
short: number, };

export type TaskId = string;

export type TaskKeys = { [key in string]: Typed };

export type TaskLine = { id: TaskId, title: string, state: TaskState, tight?: boolean, someday?: boolean,
/**
 * Why it is tight, late or unplaced.
 */
reason?: string, };

export type TaskState = "done" | "planned" | "late" | "unplaced";

export type Team = Array<string>;

export type TickBody = { task: string, block?: BlockId | null, missed?: boolean | null, undo?: boolean | null, };

export type Tidied = { archived: Array<TaskId>,
/**
 * The tasks that have lost a tie to one of those.
 */
untied: Array<TaskId>,
/**
 * Finished tasks that stay, as a rule with an open one still binds that.
 */
kept: Array<TaskId>,
/**
 * Its path.
 */
archive: string, };

export type Time = string;

export type Typed = string | number | boolean | Array<string>;

export type UndoBody = { plan?: number, action?: string, };

export type Week = { stamp: string, now: Time, zone: string, slot: number, days: Array<string>,
/**
 * With the user first, or none in a plan for them alone.
 */
people?: Array<Person>, known: Span | null, version: string, blocks: Array<Block>, meetings: Array<Meeting>, travel: Array<Leg>, tasks: Array<Task>, troubles: Array<string>,
/**
 * In the config, if it is broken.
 */
mistakes: Array<ListedMistake>, warnings: Array<string>, last_success: Time | null,
/**
 * One for each day.
 */
loads: Array<Load>,
/**
 * The default hours.
 */
hours: Array<Span>, };

export type WeekQuery = { day?: string | null, };

export type Why = { task: TaskId, state: TaskState, tight?: boolean, reason: string, lines: Array<string>, fixes: Array<Fix>, blocks: Array<MovedBlock>, origin?: Origin | null, };
