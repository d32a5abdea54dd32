// Draws what crosses the lanes: events, wake-ups, inversions and deadlocks.

const PIXELS_FOR_AN_EVENT = 3;  // with less room, marks and arrows would hide the lanes
const CIRCLE_ARROWS_MAX = 40;

function drawOverlays(chart) {
  const {run, axis} = chart, first = axis.indexAt(axis.left), last = axis.indexAt(axis.right);
  const inView = run.findings.filter(each => each.start <= last && each.end > first);
  const draw =
      {inversion: drawInversion, deadlock: drawDeadlock, miss: drawFlag, failure: drawFlag};
  if ((last - first) * PIXELS_FOR_AN_EVENT < axis.width) {
    for (let index = first; index <= last; index++) drawEvent(chart, index);
  }
  for (const [kind, findings] of groupBy(inView.filter(isAlarm), each => each.kind)) {
    let reached = -Infinity;
    for (const finding of findings) {
      if (axis.x(finding.end) < reached + PIXELS_FOR_AN_EVENT && axis.x(finding.start) > reached) {
        continue;
      }
      draw[kind](chart, finding);
      reached = axis.x(finding.start);
    }
  }
}

function drawEvent(chart, index) {
  const {run, brush} = chart, x = chart.axis.x(index), y = chart.middle(run.actor(index));
  const target = chart.middle(run.wakes.get(index));
  if (y === undefined) return;
  brush.box(x - 0.5, y - BAR_HEIGHT / 2 - 3, 1, 3, 'faint');
  if (target === undefined || target === y) return;
  // A thread wakes its joiner after its `exit`, which is where its bar has ended.
  const {starts, values} = run.actor(index).activity;
  const from = values.at(-1).state === 'exited' ? chart.axis.x(Math.min(index, starts.at(-1))) : x;
  brush.arrow([from, y], [x, target - Math.sign(target - y) * 4], 'ink', 1.2);
  brush.dot(from, y, 2.5, 'ink');
}

/** A frame around the lanes of some threads. Returns its sides, unless all those are hidden. */
function drawFrame(chart, finding, threads) {
  const {axis, brush} = chart;
  const lanes = threads.map(thread => chart.threadLanes.get(thread)).filter(Boolean);
  if (!lanes.length) return null;
  const top = Math.min(...lanes.map(lane => lane.top));
  const bottom = Math.max(...lanes.map(lane => lane.bottom));
  const left = Math.max(axis.x(finding.start), axis.left - 8);
  const right = Math.min(axis.x(finding.end), axis.right + 12);
  brush.box(left, top, right - left, bottom - top, 'alarm-wash');
  brush.line(
      [[left, top], [right, top], [right, bottom], [left, bottom], [left, top]], 'alarm', 2.5);
  return {left, right, top, bottom};
}

function drawTag(chart, texts, frame, y) {
  const room = frame.right - frame.left - 150;
  const text = texts.find(each => chart.brush.measure(each, {bold: true}) <= room);
  if (!text || y === undefined) return;
  chart.brush.write(
      text, frame.right - 10, y, {right: true, bold: true, ink: 'on-alarm', backing: 'alarm'});
}

function drawInversion(chart, finding) {
  const frame = drawFrame(chart, finding, finding.threads);
  if (!frame) return;
  const [waiter, holder, ...usurpers] = finding.threads;
  const tag = (thread, ...texts) => drawTag(chart, texts, frame, chart.middle(thread));
  tag(waiter, `INVERSION: waits for ${holder.name}`, 'INVERSION');
  tag(holder, 'the holder cannot run', 'cannot run');
  for (const thread of usurpers) tag(thread, 'less urgent, but runs', 'runs');
}

/** Each member of a circle gets an arrow to the thread that it waits for. */
function drawDeadlock(chart, finding) {
  const members = finding.links.length ? finding.links.map(link => link.thread) : finding.threads;
  const frame = drawFrame(chart, finding, members);
  const isDrawable = finding.links.length > 0 && finding.links.length <= CIRCLE_ARROWS_MAX;
  if (!frame || frame.right - frame.left < 60 || !isDrawable) return;
  const isWait = link => link.role === 'waits';
  const holds = finding.links.filter(link => !isWait(link));
  const room = Math.min((frame.right - frame.left) * 0.4, 100), x = frame.right - room;

  chart.brush.box(x, frame.top + 1.5, room - 1.5, frame.bottom - frame.top - 3, 'page');
  chart.brush.box(x, frame.top + 1.5, room - 1.5, frame.bottom - frame.top - 3, 'alarm-wash');
  for (const {thread, resource} of finding.links.filter(isWait)) {
    const holders = holds.filter(hold => hold.resource === resource).map(hold => hold.thread);
    for (const holder of resource.thread ? [resource.thread] : holders) {
      const from = chart.middle(thread), to = chart.middle(holder);
      if (from === undefined || to === undefined) continue;
      const bulge = Math.min(28 + Math.abs(to - from) * 0.45, room * 1.15);
      chart.brush.arrow([x, from + 5], [x + 1, to - 5], 'alarm', 2, bulge);
    }
  }
}

function drawFlag(chart, finding) {
  const {brush, axis, run} = chart, x = axis.x(finding.start);
  const y = chart.middle(run.actor(finding.start));
  if (y === undefined) return;
  brush.line([[x, y - 12], [x, y + 12]], 'alarm', 3);
  const text =
      finding.kind === 'miss' ? '✕' : `✕ ${finding.text.replace('result: ', '').split(':')[0]}`;
  const right = x + brush.measure(text, {bold: true}) + 10 > axis.right;
  brush.write(
      text, x + (right ? -9 : 9), y, {right, bold: true, ink: 'on-alarm', backing: 'alarm'});
}
