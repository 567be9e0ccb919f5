import type { Row, RowId } from '@lurcher/protocol';
import { Listing } from '../../mailbox/listing.ts';
import type { Mailbox } from '../../mailbox/mailbox.ts';
import type { Slot } from '../../mailbox/table.ts';
import type { Config } from '../../muttrc/config.ts';
import { userOf } from '../../muttrc/user.ts';
import { Flag } from '../../stores/flags.ts';
import { UserError } from '../../system/user-error.ts';
import { type Size, View } from '../view.ts';
import { catchUp } from './catch-up.ts';
import { DrawnBodies } from './drawn-bodies.ts';
import { LateAdmissions } from './late-admissions.ts';
import { indexRow, prepareRows } from './row.ts';
import { RowColors, type RowPaints } from './row-colors.ts';
import { statusLine } from './status.ts';

/** Drawn rows are dropped once there are this many, so that paging through a big mailbox does not fill memory. */
const drawnRowLimit = 5000;
const narrowColumns = 64;
const narrowFormat = '%Z %-10.10L %s';

/** The messages of one mailbox. The selection is a message, so it stays put when rows move. Row ids are slots. */
export class IndexView extends View {
  readonly menu = 'index';
  readonly kind = 'list';
  /** The session keeps these, for the status line. */
  mailboxesWithNewMail = 0;
  postponed = 0;
  openDrafts = 0;
  readonly config: Config;
  readonly mailbox: Mailbox;
  readonly listing: Listing;
  selected: Slot | undefined;
  readonly bodies = new DrawnBodies(this, () => this.#inSight());
  readonly lateAdmissions = new LateAdmissions(() => userOf(this.config).redraw());
  readonly #drawn = new Map<Slot, { flags: number; row: Row }>();
  readonly #colors = new RowColors(this);
  #drawnFor = '';

  constructor(config: Config, mailbox: Mailbox, size: Size) {
    super(size);
    this.config = config;
    this.mailbox = mailbox;
    this.listing = new Listing(mailbox, config);
    this.moveTo(this.#startingPosition());
  }

  get title(): string {
    return this.config.prettyPath(this.mailbox.path);
  }

  get length(): number {
    return this.listing.length;
  }

  get cursor(): number {
    return this.selected === undefined ? 0 : Math.max(0, this.listing.positionOf(this.selected));
  }

  /** The selected message, for a function that cannot do without one. */
  get current(): Slot {
    if (this.selected !== undefined) return this.selected;
    throw new UserError(this.mailbox.counts().total ? 'The limit hides every message.' : 'This mailbox is empty.');
  }

  protected placeCursor(position: number): void {
    this.selected = this.listing.slotAt(position);
  }

  positionOf(id: RowId): number {
    return this.mailbox.table.has(id) ? this.listing.positionOf(id) : -1;
  }

  slotsBetween(start: number, end: number): Slot[] {
    const slots: Slot[] = [];
    for (let position = start; position < end; position++) {
      const slot = this.listing.slotAt(position);
      if (slot !== undefined) slots.push(slot);
    }
    return slots;
  }

  has(slot: Slot, flag: number): boolean {
    return (this.mailbox.table.flags(slot) & flag) !== 0;
  }

  /** Selects a message, opening its thread if need be. False when the limit hides it. */
  select(slot: Slot): boolean {
    if (this.listing.isCollapsed(slot) && this.positionOf(slot) < 0) {
      this.rearrange(() => this.listing.collapse(slot, false));
    }
    const position = this.positionOf(slot);
    if (position >= 0) this.moveTo(position);
    return position >= 0;
  }

  /** Runs a change to the listing. The selection stays on its message, or else moves to the nearest one left. */
  rearrange(change: () => void): void {
    const { cursor } = this;
    const line = cursor - this.top;
    const nearby = [
      ...this.slotsBetween(cursor, cursor + 200),
      ...this.slotsBetween(cursor - 200, cursor).toReversed(),
    ];
    change();
    this.#drawn.clear();
    const shownAs = (slot: Slot) => (this.mailbox.table.has(slot) ? this.listing.visibleSlot(slot) : undefined);
    const survivor = nearby.find((slot) => shownAs(slot) !== undefined);
    this.selected = survivor === undefined ? this.listing.slotAt(this.clamp(cursor)) : shownAs(survivor);
    this.top = Math.max(0, this.cursor - line);
    this.moved = true;
  }

  override async settle(): Promise<void> {
    if (this.listing.stale) this.rearrange(() => this.listing.rebuild());
    await catchUp(this);
    const drawnFor = `${this.config.revision} ${this.size.columns} ${this.#colors.spreads && this.mailbox.revision}`;
    if (drawnFor !== this.#drawnFor || this.#drawn.size > drawnRowLimit) this.#drawn.clear();
    this.#drawnFor = drawnFor;
  }

  async rows(start: number, end: number): Promise<Row[]> {
    const slots = this.slotsBetween(start, end);
    this.#undraw(this.bodies.takeArrived());
    const undrawn = slots.filter((slot) => !this.#drawnRow(slot));
    await this.prepare(undrawn, this.#format);
    const paints = await this.#colors.paints(undrawn, this.#read);
    this.bodies.fetchMissing();
    return slots.map((slot) => this.#drawnRow(slot) ?? this.#draw(slot, paints.get(slot)));
  }

  /** Await this before drawing these messages with `format`. */
  prepare(slots: Slot[], format: string): Promise<void> {
    return prepareRows(this, slots, format, this.#read);
  }

  status(): string {
    const { mailboxesWithNewMail, postponed, openDrafts } = this;
    return statusLine(this, {
      mailboxesWithNewMail,
      postponed,
      openDrafts,
      width: this.size.columns,
      top: this.top,
      height: this.size.height,
    });
  }

  override release(): Promise<void> {
    this.bodies.stop();
    this.lateAdmissions.drop();
    return this.mailbox.close();
  }

  /** mutt's own format leaves a narrow window no room for the subject. */
  get #format(): string {
    const isCramped = this.isLive && this.size.columns < narrowColumns && !this.config.assigned.has('index_format');
    return isCramped ? narrowFormat : this.config.get('index_format');
  }

  get #read(): DrawnBodies['read'] | undefined {
    return this.isLive && this.mailbox.hasBodyCache ? this.bodies.read : undefined;
  }

  /** A thread pattern looks into the relatives of a row too. */
  #inSight(): Slot[] {
    const slots = this.slotsBetween(this.top, this.bottom + 1);
    if (!this.listing.threaded) return slots;
    const roots = new Set(this.#colors.spreads ? slots.map((slot) => this.listing.rootOf(slot)) : []);
    return [...slots, ...[...roots].flatMap((root) => this.listing.threadOf(root))];
  }

  #undraw(slots: Slot[]): void {
    if (slots.length === 0) return;
    this.#colors.forget(slots);
    if (this.#colors.spreads) this.#drawn.clear();
    for (const slot of slots) this.#drawn.delete(slot);
  }

  #drawnRow(slot: Slot): Row | undefined {
    const drawn = this.#drawn.get(slot);
    // A collapsed row also shows the state of the messages that it hides.
    return drawn?.flags === this.mailbox.table.flags(slot) && !this.listing.isCollapsed(slot) ? drawn.row : undefined;
  }

  #draw(slot: Slot, paints: RowPaints | undefined): Row {
    const row = { id: slot, ...indexRow(this, slot, this.size.columns, this.#format, paints) };
    this.#drawn.set(slot, { flags: this.mailbox.table.flags(slot), row });
    return row;
  }

  /** The first new message, else the first unread one, else the newest end of the list. */
  #startingPosition(): number {
    let firstUnread = -1;
    const counts = this.mailbox.counts();
    const end = counts.unread > 0 ? this.length : 0;
    for (let position = 0; position < end; position++) {
      const slot = this.listing.slotAt(position);
      if (slot === undefined || this.has(slot, Flag.Seen | Flag.Deleted)) continue;
      if (counts.new === 0 || !this.has(slot, Flag.Old)) return position;
      if (firstUnread < 0) firstUnread = position;
    }
    if (firstUnread >= 0) return firstUnread;
    const reversed = (order: string) => order.startsWith('reverse-');
    const newestFirst =
      reversed(this.config.get('sort')) !== (this.listing.threaded && reversed(this.config.get('sort_aux')));
    return newestFirst ? 0 : this.length - 1;
  }
}
