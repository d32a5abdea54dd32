// Places the events along the horizontal axis, and knows which part of it is in view.

const SCALES = {
  short: gap => Math.sqrt(gap) + 1,
  time: gap => gap,
  events: () => 1,
};
const CLOSEST_ZOOM = 4;  // units of the axis across the whole chart

function formatTime(microseconds) {
  return `${microseconds.toLocaleString('en-US')} µs`;
}

class Axis {
  constructor(run, scale) {
    const positions = this.positions = new Float64Array(run.count + 1);
    for (let index = 1; index < run.count; index++) {
      positions[index] =
          positions[index - 1] + SCALES[scale](run.times[index] - run.times[index - 1]);
    }
    // The final state lasts no time, so it gets a margin in which to be seen.
    const last = Math.max(positions[run.count - 1], 1);
    const isStuck = run.findings.some(each => each.kind === 'deadlock' && each.end === run.count);
    this.length = positions[run.count] = last * (isStuck ? 1.4 : 1.04);
    this.left = 0;
    this.width = 1;
    this.fit();
  }

  /** The pixel of an event; `run.count` is the end of the margin. */
  x(index) {
    return this.left + (this.positions[index] - this.from) / this.span * this.width;
  }

  positionAt(x) {
    return this.from + (x - this.left) / this.width * this.span;
  }

  /** The last event at or before a pixel. */
  indexAt(x) {
    return clamp(floorIndex(this.positions, this.positionAt(x)), 0, this.positions.length - 2);
  }

  nearest(x) {
    const before = this.indexAt(x), after = Math.min(before + 1, this.positions.length - 2);
    return this.x(after) - x < x - this.x(before) ? after : before;
  }

  get right() {
    return this.left + this.width;
  }

  show(from, span) {
    this.span = clamp(span, Math.min(CLOSEST_ZOOM, this.length), this.length);
    this.from = clamp(from, 0, this.length - this.span);
  }

  fit() {
    this.show(0, this.length);
  }

  /** Keeps what is at the pixel `x` where it is. */
  zoom(factor, x) {
    const anchor = this.positionAt(x), share = (anchor - this.from) / this.span;
    this.show(this.from, this.span / factor);
    this.show(anchor - share * this.span, this.span);
  }

  pan(pixels) {
    this.show(this.from + pixels / this.width * this.span, this.span);
  }

  reveal(index) {
    const x = this.x(index);
    if (x < this.left || x > this.right) this.pan(x - (this.left + this.right) / 2);
  }

  /** Zooms to a stretch that would be too narrow to read. */
  frame(start, end) {
    const from = this.positions[start], span = this.positions[end] - from;
    const around = this.positions[Math.min(start + 20, this.positions.length - 1)] -
        this.positions[Math.max(start - 20, 0)];
    const wanted = Math.max(2 * span, around);
    if (wanted < this.span / 4) this.show(from + span / 2 - wanted / 2, wanted);
  }
}
