// Fills in the parts of the page that are text. Nothing from a trace is ever parsed as HTML.

const ROWS_MAX = 200;
const NAMES_MAX = 12;
const FINDINGS_MAX = 100;
const LINE_HEIGHT = 17;
const SOURCE_RADIUS_MAX = 7;  // what source_files.py puts in the page

const byId = id => document.getElementById(id);

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** How many lines fit on each side of the middle one, in the panel of a list. */
function radiusOf(id) {
  return Math.max(Math.floor((byId(id).parentElement.clientHeight / LINE_HEIGHT - 4) / 2), 2);
}

function listNames(names) {
  const more = names.length - NAMES_MAX;
  return names.slice(0, NAMES_MAX).join(', ') + (more > 0 ? `, and ${more} more` : '');
}

function fillTable(id, rows) {
  const shown = rows.slice(0, ROWS_MAX);
  if (rows.length > ROWS_MAX) shown.push(['…', `${rows.length - ROWS_MAX} more: use the filter`]);
  const row = ([name, text]) => element('tr', {}, element('th', {}, name), element('td', {}, text));
  byId(id).replaceChildren(...shown.map(row));
}

function showHeading(run, goToFinding) {
  byId('title').textContent = run.title;
  byId('result').textContent = run.result ? `result: ${run.result}` : 'cut short';
  byId('result').className = run.result === 'ok' ? '' : 'alarm';
  byId('count').textContent = byId('position').max = run.count;
  byId('notes').textContent = run.notes.join(' ');
  const item = finding => element(
      'li', {},
      element(
          'button',
          {className: isAlarm(finding) ? 'alarm' : '', onclick: () => goToFinding(finding)},
          element('b', {}, FINDING_TITLES[finding.kind]), finding.text,
          element('small', {}, `at ${formatTime(run.times[finding.start])}`)));
  const more = run.findings.length - FINDINGS_MAX;
  byId('findings')
      .replaceChildren(
          ...run.findings.slice(0, FINDINGS_MAX).map(item),
          ...more > 0 ? [element('li', {}, `${more} more: press n for the next`)] : []);
}

/** It explains only the looks that this run uses. */
function showLegend(run, lanes) {
  const used = new Set();
  for (const row of lanes.filter(lane => lane.thread).flatMap(lane => lane.rows)) {
    for (const bar of row.values) used.add(bar?.look);
  }
  const item = (text, paint) => {
    const canvas = element('canvas', {});
    paint(new Brush(canvas, 28, 14));
    return element('li', {}, canvas, text);
  };
  const looks = Object.keys(LOOKS).filter(look => used.has(look));
  byId('legend').replaceChildren(
      ...looks.map(look => item(look, brush => brush.bar(look, 0, 0, 28, 14))),
      ...run.wakes.size ? [item('wakes', brush => brush.arrow([2, 7], [26, 7], 'ink', 1.2))] : []);
}

function showEvents(run, steps, cursor, goTo) {
  const radius = radiusOf('events'), count = 2 * radius + 1;
  const from = clamp(floorIndex(steps, cursor) - radius, 0, steps.length - count);
  const indexes = steps.slice(from, from + count);
  byId('events').style.setProperty('--digits', `${run.times[indexes.at(-1)]}`.length);
  const item = index => element(
      'li', {
        className: index === cursor ? 'current' : '',
        title: `event ${index + 1}, on cpu${run.events.cpus[index]}: ${run.text(index)}`,
        onclick: () => goTo(index),
      },
      element('span', {}, `${run.times[index]}`), element('b', {}, run.actorName(index)),
      element('span', {}, run.text(index)));
  byId('events').replaceChildren(...indexes.map(item));
  byId('spoken').textContent = `${run.actorName(cursor)} ${run.text(cursor)}`;
}

/** An event with no source line, such as a `say`, shows where its thread was last seen. */
function showSource(run, cursor) {
  let index = cursor;
  while (index >= 0 && !(run.actor(index) === run.actor(cursor) && run.place(index))) index--;
  const hasReport = cursor in run.reports;
  const place = index < 0 ? '' : run.place(index), mark = index === cursor ? 'current' : 'earlier';
  const lines =
      run.linesAround(place, hasReport ? 2 : Math.min(radiusOf('source'), SOURCE_RADIUS_MAX));
  const item = ({number, text, isCurrent}) => element(
      'li', {className: isCurrent ? mark : ''}, element('span', {}, `${number}`),
      element('span', {}, text));
  let excuse = 'The file was not found: name it with --source.';
  if (/:0x[0-9a-f]+$/.test(place)) excuse = 'A raw serial log has addresses in place of lines.';
  if (!place) excuse = 'This thread has named no source line yet.';
  byId('place').textContent = place && (index === cursor ? place : `last seen at ${place}`);
  byId('source').replaceChildren(...lines.length ? lines.map(item) : [excuse]);
  byId('ending').hidden = !hasReport;
  byId('report').textContent = hasReport ? run.reports[cursor].join('\n') : '';
}

function showQueues(run, cursor, matches) {
  const waits = groupBy(lasting(run.waits, cursor), link => link.resource);
  const holds = groupBy(lasting(run.holds, cursor), link => link.resource);
  const claims = groupBy(lasting(run.claims, cursor), link => link.resource);
  const since = ({activity}) => activity.starts[floorIndex(activity.starts, cursor)] ?? 0;
  const arrivals = [...run.threads].sort((a, b) => since(a) - since(b));
  const byState = groupBy(arrivals, thread => valueAt(thread.activity, cursor)?.state);
  const rows = ['running', 'running or ready', 'ready']
                   .filter(state => byState.has(state))
                   .map(state => [state, listNames(byState.get(state).map(thread => thread.name))]);
  const counted = ({thread, units}) => units > 1 ? `${thread.name} ×${units}` : thread.name;
  for (const resource of run.resources.filter(each => !each.thread)) {
    const {kind, name} = resource, value = valueAt(resource.value, cursor);
    const part = (verb, links) => links && `${verb} ${listNames(links.map(counted))}`;
    const parts = [
      value !== undefined && `${VALUE_MEANINGS[kind]} ${value}`,
      part(
          {sem: 'taken by', section: 'inside:', monitor: 'inside:'}[kind] ?? 'held by',
          holds.get(resource)),
      part('waiting:', waits.get(resource)),
      part(kind === 'section' ? 'asking:' : 'claimed by', claims.get(resource)),
    ];
    const text = parts.filter(Boolean).join('; ');
    if (text && matches(`${name} ${text}`)) rows.push([name, text]);
  }
  fillTable('queues', rows);
}

function showThreads(run, cursor, matches) {
  const holds = groupBy(lasting(run.holds, cursor), link => link.thread), rows = [];
  for (const thread of run.threads) {
    const activity = valueAt(thread.activity, cursor), priority = valueAt(thread.priority, cursor);
    if (!activity) continue;
    const parts = [
      describeActivity(activity),
      priority?.level && `priority ${priority.level}${priority.reason && `, ${priority.reason}`}`,
      listNames((holds.get(thread) ?? []).map(describeHold)),
    ];
    const text = parts.filter(Boolean).join('; ');
    if (matches(`${thread.name} ${text}`)) rows.push([thread.name, text]);
  }
  fillTable('threads', rows);
}

function showVerdict(run, cursor) {
  const finding =
      lasting(run.findings, cursor).find(each => each.links.length || each.kind === 'deadlock');
  byId('verdict').textContent = finding ? FINDING_TITLES[finding.kind] : '';
}
