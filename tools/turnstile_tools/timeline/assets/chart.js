// Draws the lanes that are in view. Its work grows with the pixels, and not with the events.

const RULER_HEIGHT = 22;
const GUTTER_WIDTH = 190;
const TICK_SPACING = 110;

class Chart {
  constructor(scroller, canvas) {
    this.scroller = scroller;
    this.canvas = canvas;
  }

  setLanes(lanes) {
    this.lanes = lanes;
    this.threadLanes = new Map(lanes.filter(lane => lane.thread).map(lane => [lane.thread, lane]));
    this.canvas.parentElement.style.height = `${stackLanes(lanes, RULER_HEIGHT)}px`;
    this.canvas.style.height = '0';
  }

  /** The height of the middle of a thread's bar, or undefined if the filter hides it. */
  middle(thread) {
    const row = this.threadLanes.get(thread)?.rows[0];
    return row && row.top + row.height / 2;
  }

  reveal(thread) {
    const lane = this.threadLanes.get(thread), scroller = this.scroller;
    if (!lane) return;
    scroller.scrollTop =
        clamp(scroller.scrollTop, lane.bottom - scroller.clientHeight, lane.top - RULER_HEIGHT);
  }

  draw(run, axis, cursor) {
    const {clientWidth: width, clientHeight: height, scrollTop: top} = this.scroller;
    this.canvas.style.height = `${height}px`;
    const brush = new Brush(this.canvas, width, height);
    Object.assign(this, {run, axis, brush, top, bottom: top + height});
    axis.left = Math.min(GUTTER_WIDTH, width / 3) + 8;
    axis.width = Math.max(width - axis.left - 8, 1);

    brush.context.translate(0, -top);
    const lanes = this.lanes.filter(lane => lane.bottom > top && lane.top < top + height);
    for (const lane of lanes) {
      if (!lane.thread) brush.box(0, lane.top, width, lane.bottom - lane.top, 'stripe');
      brush.box(0, lane.bottom - 1, width, 1, 'rule');
      for (const row of lane.rows) row.label ? this.drawLevels(row) : this.drawBars(row);
    }
    drawOverlays(this);
    brush.line([[axis.x(cursor), top], [axis.x(cursor), top + height]], 'ink', 1, [3, 3]);
    for (const lane of lanes) this.drawName(lane, cursor);
    this.drawRuler(cursor, width);
    const y = this.middle(run.actor(cursor));
    if (y > top + RULER_HEIGHT && axis.x(cursor) >= axis.left) {
      brush.dot(axis.x(cursor), y, 4.5, 'ink');
    }
  }

  /** Calls `visit(place, left, right)` for the entries in view, but at most once for each pixel. */
  eachVisible({starts, end = this.run.count}, visit) {
    const {axis} = this, next = x => floorIndex(starts, axis.indexAt(x));
    for (let place = Math.max(next(axis.left), 0), reached = axis.left; place < starts.length;) {
      const left = Math.max(axis.x(starts[place]), reached);
      if (left >= axis.right) return;
      const right = Math.min(axis.x(starts[place + 1] ?? end), axis.right);
      const following = Math.max(place + 1, next(left + 1));
      reached = following > place + 1 ? left + 1 : Math.max(left, right);
      visit(place, left, reached);
      place = following;
    }
  }

  drawBars(row) {
    this.eachVisible(row, (place, left, right) => {
      const bar = row.values[place];
      if (bar) this.brush.bar(bar.look, left, row.top, right - left, row.height, bar.texts);
    });
  }

  /** A step graph. Below zero, where a semaphore counts its waiters, it looks like `blocked`. */
  drawLevels(row) {
    const {brush} = this, points = [], labels = [];
    const y = value => row.top + 2 + (row.high - value) / (row.high - row.low) * (row.height - 4);
    const base = y(clamp(0, row.low, row.high));
    this.eachVisible(row, (place, left, right) => {
      const value = row.values[place];
      const fill = value < 0 ? brush.pattern(LOOKS.blocked) : 'ready';
      brush.box(left, base, right - left, y(value) - base, fill);
      points.push([left, y(value)], [right, y(value)]);
      if (right - left > 12) labels.push([place, left, right - left]);
    });
    brush.line(points, 'running', 1.5);
    for (const [place, left, width] of labels) {
      const level = y(row.values[place]), isHigh = level < row.top + row.height / 2;
      brush.write(
          row.label(place), left + 3, level + (isHigh ? 8 : -6), {room: width - 4, size: 11});
    }
  }

  drawName(lane, cursor) {
    const {brush} = this, width = this.axis.left - 8, reading = lane.reading(cursor);
    const y = lane.rows[0].top + lane.rows[0].height / 2;
    brush.box(0, lane.top, width + 2, lane.bottom - lane.top - 1, lane.thread ? 'page' : 'stripe');
    brush.write(reading, width - 2, y, {ink: 'faint', size: 11, right: true});
    const room = width - 18 - brush.measure(reading, {size: 11});
    brush.write(lane.name, 12, y, {room, bold: Boolean(lane.thread)});
  }

  /** Ticks stand at events, so that their labels are exact on every scale. */
  drawRuler(cursor, width) {
    const {brush, axis, run, top} = this, y = top + RULER_HEIGHT / 2;
    brush.box(0, top, width, RULER_HEIGHT, 'page');
    brush.box(0, top + RULER_HEIGHT - 1, width, 1, 'rule');
    const label = formatTime(run.times[cursor]), room = brush.measure(label, {bold: true});
    const flag = Math.min(axis.x(cursor) + 3, width - room - 4);
    for (let from = axis.left - 0.01; from < axis.right;) {
      const before = axis.indexAt(from), index = axis.x(before) < from ? before + 1 : before;
      const x = axis.x(index), text = index < run.count && formatTime(run.times[index]);
      if (!text || x + brush.measure(text) > width) break;
      brush.box(x, top + 6, 1, RULER_HEIGHT - 6, 'rule');
      if (x + brush.measure(text) + 6 < flag || x > flag + room + 4) {
        brush.write(text, x + 4, y, {ink: 'faint', size: 11});
      }
      from = x + TICK_SPACING;
    }
    if (axis.x(cursor) >= axis.left && axis.x(cursor) <= axis.right) {
      brush.write(label, flag, y, {bold: true, ink: 'page', backing: 'ink'});
    }
  }

  /** What is under a point of the canvas, in words. */
  describe(x, y) {
    const lane = this.lanes.find(each => each.top <= y + this.top && y + this.top < each.bottom);
    const row = lane?.rows.findLast(each => each.top <= y + this.top);
    if (!row || x < this.axis.left) return lane?.name ?? '';
    const place = floorIndex(row.starts, this.axis.indexAt(x)), {times} = this.run;
    const texts = place < 0 ? null : row.label?.(place) ?? row.values[place]?.texts;
    if (!texts) return '';
    const end = times[row.starts[place + 1]] ?? times.at(-1), start = times[row.starts[place]];
    return `${lane.name}: ${texts[0]}\nfrom ${formatTime(start)}, for ${formatTime(end - start)}`;
  }
}
