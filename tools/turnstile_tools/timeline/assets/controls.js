// Holds what the reader has chosen, and answers the keyboard and the mouse.

const ZOOM_STEP = 1.6;
const PAGE_STEP = 20;
const DRAG_PIXELS = 4;

class Viewer {
  constructor(runs) {
    this.runs = runs;
    this.chart = new Chart(byId('chart'), byId('canvas'));
  }

  open(run) {
    Object.assign(this, {run, lanes: allLanes(run), axis: new Axis(run, byId('scale').value)});
    [...byId('runs').children].forEach((tab, at) => tab.ariaPressed = this.runs[at] === run);
    showHeading(run, finding => this.goToFinding(finding));
    showLegend(run, this.lanes);
    this.cursor = 0;
    this.applyFilter();
    const first = run.findings.find(isAlarm);
    if (first) this.goToFinding(first);
  }

  /** A word keeps the lanes with it in their names, and the threads whose events have it. */
  applyFilter() {
    const {run} = this, words = byId('filter').value.toLowerCase().split(/[\s,]+/).filter(Boolean);
    const matches = this.matches = text =>
        !words.length || words.some(word => text.toLowerCase().includes(word));
    const texts = run.strings.map(matches);
    const actors = new Set(run.threads.filter(thread => matches(thread.name)));
    const indexes = Array.from(run.times.keys());
    this.steps = indexes.filter(i => texts[run.events.texts[i]] || actors.has(run.actor(i)));
    for (const index of this.steps) actors.add(run.actor(index));
    this.chart.setLanes(this.lanes.filter(lane => actors.has(lane.thread) || matches(lane.name)));
    this.update();
  }

  draw() {
    this.chart.draw(this.run, this.axis, this.cursor);
  }

  update() {
    const {run, cursor} = this;
    byId('position').value = cursor + 1;
    showEvents(run, this.steps, cursor, index => this.goTo(index));
    showSource(run, cursor);
    showQueues(run, cursor, this.matches);
    showThreads(run, cursor, this.matches);
    showVerdict(run, cursor);
    drawGraph(byId('graph'), run, cursor);
    this.draw();
  }

  goTo(index) {
    if (!Number.isInteger(index)) return;
    this.cursor = clamp(index, 0, this.run.count - 1);
    this.axis.reveal(this.cursor);
    this.chart.reveal(this.run.actor(this.cursor));
    this.update();
  }

  goToFinding(finding) {
    this.axis.frame(finding.start, Math.min(finding.end, this.run.count - 1));
    this.goTo(finding.start);
  }

  /** Moves by `count` of the events in `steps`, though the cursor may be between two of them. */
  step(count, steps = this.steps) {
    const place = floorIndex(steps, count > 0 ? this.cursor : this.cursor - 1) + (count < 0);
    const target = steps[clamp(place + count, 0, steps.length - 1)];
    if (Math.sign(target - this.cursor) === Math.sign(count)) this.goTo(target);
  }

  stepInThread(count) {
    const thread = this.run.actor(this.cursor);
    this.step(count, this.steps.filter(index => this.run.actor(index) === thread));
  }

  stepToFinding(direction) {
    const distance = finding => (finding.start - this.cursor) * direction;
    const ahead = this.run.findings.filter(each => distance(each) > 0);
    if (ahead.length) this.goToFinding(ahead.reduce((a, b) => distance(b) < distance(a) ? b : a));
  }

  zoom(factor, x = clamp(this.axis.x(this.cursor), this.axis.left, this.axis.right)) {
    this.axis.zoom(factor, x);
    this.draw();
  }

  pan(pixels) {
    this.axis.pan(pixels);
    this.draw();
  }

  fit() {
    this.axis.fit();
    this.draw();
  }

  rescale() {
    this.axis = new Axis(this.run, byId('scale').value);
    this.draw();
  }

  nextScale() {
    const menu = byId('scale');
    menu.selectedIndex = (menu.selectedIndex + 1) % menu.length;
    this.rescale();
  }

  setDark(isDark) {
    document.documentElement.classList.toggle('dark', isDark);
    showLegend(this.run, this.lanes);
    this.draw();
  }
}

function listenToKeys(viewer) {
  const actions = {
    'ArrowLeft': event => event?.shiftKey ? viewer.stepInThread(-1) : viewer.step(-1),
    'ArrowRight': event => event?.shiftKey ? viewer.stepInThread(1) : viewer.step(1),
    'PageUp': () => viewer.step(-PAGE_STEP),
    'PageDown': () => viewer.step(PAGE_STEP),
    'Home': () => viewer.step(-Infinity),
    'End': () => viewer.step(Infinity),
    'p': () => viewer.stepToFinding(-1),
    'n': () => viewer.stepToFinding(1),
    '+': () => viewer.zoom(ZOOM_STEP),
    '=': () => viewer.zoom(ZOOM_STEP),
    '-': () => viewer.zoom(1 / ZOOM_STEP),
    '0': () => viewer.fit(),
    ',': () => viewer.pan(-viewer.axis.width / 4),
    '.': () => viewer.pan(viewer.axis.width / 4),
    't': () => viewer.nextScale(),
    '/': () => byId('filter').select(),
    'd': () => viewer.setDark(),
    '?': () => byId('keys').showModal(),
  };
  document.onkeydown = event => {
    if (event.ctrlKey || event.metaKey || event.altKey || byId('keys').open) return;
    if (event.target.matches('input, select')) {
      if (event.key === 'Enter' || event.key === 'Escape') event.target.blur();
    } else if (Object.hasOwn(actions, event.key)) {
      event.preventDefault();
      actions[event.key](event);
    }
  };
  const buttons = {
    'previous': 'ArrowLeft',
    'next': 'ArrowRight',
    'zoom-in': '+',
    'zoom-out': '-',
    'fit': '0',
    'theme': 'd',
    'help': '?',
  };
  for (const [id, key] of Object.entries(buttons)) byId(id).onclick = actions[key];
}

function listenToMouse(viewer, canvas) {
  let press = null;
  canvas.onpointerdown = event => {
    press = {x: event.clientX, isDrag: false};
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = event => {
    canvas.title = viewer.chart.describe(event.offsetX, event.offsetY);
    if (!press || (!press.isDrag && Math.abs(event.clientX - press.x) < DRAG_PIXELS)) return;
    viewer.pan(press.x - event.clientX);
    press = {x: event.clientX, isDrag: true};
  };
  canvas.onpointerup = ({offsetX}) => {
    if (press && !press.isDrag && offsetX > viewer.axis.left - DRAG_PIXELS) {
      viewer.goTo(viewer.axis.nearest(offsetX));
    }
    press = null;
  };
  canvas.onpointercancel = () => press = null;
  canvas.onwheel = event => {
    if (event.ctrlKey || event.metaKey) {
      viewer.zoom(ZOOM_STEP ** clamp(-event.deltaY / 60, -1, 1), event.offsetX);
    } else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      viewer.pan(event.deltaX || event.deltaY);
    } else {
      return;
    }
    event.preventDefault();
  };
}

function listenToPage(viewer, darkness) {
  byId('position').onchange = event => viewer.goTo(event.target.valueAsNumber - 1);
  byId('filter').oninput = () => viewer.applyFilter();
  byId('scale').onchange = event => {
    event.target.blur();
    viewer.rescale();
  };
  byId('chart').onscroll = () => viewer.draw();
  darkness.onchange = () => viewer.setDark(darkness.matches);
  window.onresize = () => viewer.update();
  window.onhashchange = () => viewer.goTo(parseInt(location.hash.slice(1)) - 1);
}

function start() {
  const data = JSON.parse(byId('data').textContent), runs = data.runs.map(run => new Run(run));
  const viewer = new Viewer(runs), darkness = matchMedia('(prefers-color-scheme: dark)');
  const tab = run => element('button', {onclick: () => viewer.open(run)}, run.title);
  if (runs.length > 1) byId('runs').append(...runs.map(tab));
  if (data.trueTime) byId('scale').value = 'time';
  document.documentElement.classList.toggle('dark', darkness.matches);
  viewer.open(runs[0]);
  listenToKeys(viewer);
  listenToMouse(viewer, byId('canvas'));
  listenToPage(viewer, darkness);
  window.onhashchange();
  return viewer;
}

const viewer = start();
