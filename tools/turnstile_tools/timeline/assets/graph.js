// Draws who waits for what, and who holds that, after one event. A cycle comes out as a ring.

const NODES_MAX = 16;
const NODE_HEIGHT = 20;
const NAME_LENGTH_MAX = 20;

function shape(tag, attributes, ...children) {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** The edges to draw, with those that a finding marks first. */
function graphEdges(run, index, marked) {
  // Beside a cycle or an inversion, a thread that only waits to join another is a distraction.
  const waits =
      lasting(run.waits, index).filter(w => !marked.size || marked.has(w) || !w.resource.thread);
  const awaited = new Set(waits.map(wait => wait.resource));
  const holds = lasting(run.holds, index)
                    .filter(h => awaited.has(h.resource) || h.resource.kind === 'instances');
  const edge = (link, from, to, verb) => (
      {from, to, marked: marked.has(link), label: link.units > 1 ? `${verb} ${link.units}` : verb});
  const edges = [
    ...waits.map(
        w => w.resource.thread ? edge(w, w.thread, w.resource.thread, 'joins') :
                                 edge(w, w.thread, w.resource, 'wants')),
    ...holds.map(
        h => edge(h, h.resource, h.thread, h.resource.kind === 'sem' ? 'taken by' : 'held by')),
  ];
  return edges.sort((a, b) => b.marked - a.marked);
}

/** Follows the edges, so that neighbours in the graph are neighbours on the ring. */
function orderNodes(edges) {
  const leaving = groupBy(edges, edge => edge.from), targets = new Set(edges.map(edge => edge.to));
  const rank = edge => 2 * edge.marked + !targets.has(edge.from);
  const pending = [...edges].sort((a, b) => rank(b) - rank(a)).map(edge => edge.from).reverse();
  const nodes = new Set();
  while (pending.length) {
    const node = pending.pop();
    if (nodes.has(node)) continue;
    nodes.add(node);
    for (const edge of [...leaving.get(node) ?? []].reverse()) pending.push(edge.to);
  }
  return [...nodes];
}

function nodeLabel({name, kind, instances}) {
  const short = name.length > NAME_LENGTH_MAX ? `${name.slice(0, 11)}…${name.slice(-8)}` : name;
  if (kind !== 'instances' || !instances) return short;
  return `${short} ${instances <= 5 ? '●'.repeat(instances) : `×${instances}`}`;
}

/** Boxes are wide and low, so they go in two columns that bow outwards, at even heights. */
function placeNodes(nodes, width, height) {
  const widths = nodes.map(node => nodeLabel(node).length * 6.6 + 14);
  const levels = Math.floor(nodes.length / 2) + (nodes.length % 2 ? 0.5 : 0);
  const reachX = Math.min(width / 2 - Math.max(...widths, 110) / 2 - 4, 190);
  const reachY = Math.min(height / 2 - NODE_HEIGHT / 2 - 4, 45 * levels);
  return new Map(nodes.map((node, place) => {
    const side = place <= levels ? 1 : -1,
          level = (side > 0 ? place : nodes.length - place) / levels;
    const x = side * Math.sin(Math.PI * level) ** 0.6 * reachX, y = (2 * level - 1) * reachY;
    return [node, {x: width / 2 + x, y: height / 2 + y, width: widths[place]}];
  }));
}

/** Where the line from a box's middle towards a point leaves the box. */
function border(box, towards) {
  const dx = towards.x - box.x, dy = towards.y - box.y;
  const share = Math.min((box.width / 2 + 2) / Math.abs(dx), (NODE_HEIGHT / 2 + 2) / Math.abs(dy));
  return {x: box.x + dx * share, y: box.y + dy * share};
}

function drawEdge(edge, from, to, isTwoWay) {
  const length = Math.hypot(to.x - from.x, to.y - from.y), bend = isTwoWay ? 50 / length : 0;
  const via = {
    x: (from.x + to.x) / 2 + (to.y - from.y) * bend,
    y: (from.y + to.y) / 2 - (to.x - from.x) * bend,
  };
  const start = border(from, via), end = border(to, via);
  const degrees = Math.atan2(end.y - via.y, end.x - via.x) * 180 / Math.PI;
  const middle = axis => (start[axis] + 2 * via[axis] + end[axis]) / 4;
  // The ring runs clockwise, so a label to the left of its edge is outside the ring.
  const left = Math.atan2(end.y - start.y, end.x - start.x) - Math.PI / 2;
  const label = {
    x: middle('x') + clamp(2 * Math.cos(left), -1, 1) * (edge.label.length * 2.8 + 9),
    y: middle('y') + Math.sin(left) * 8,
  };
  return shape(
      'g', {class: edge.marked ? 'edge marked' : 'edge'},
      shape('path', {d: `M${start.x},${start.y} Q${via.x},${via.y} ${end.x},${end.y}`}),
      shape('polygon', {
        points: '2,0 -9,5 -9,-5',
        transform: `translate(${end.x},${end.y}) rotate(${degrees})`,
      }),
      shape('text', label, edge.label));
}

function drawNode(node, {x, y, width}, index, isMarked) {
  const state = node.activity && valueAt(node.activity, index).state;
  const classes = ['node', state && 'thread', state?.replaceAll(' ', '-'), isMarked && 'marked'];
  const box = {x: x - width / 2, y: y - NODE_HEIGHT / 2, width, height: NODE_HEIGHT};
  return shape(
      'g', {class: classes.filter(Boolean).join(' ')},
      shape('rect', {...box, rx: state ? NODE_HEIGHT / 2 : 0}),
      shape('text', {x, y}, nodeLabel(node)));
}

function drawGraph(svg, run, index) {
  const findings = lasting(run.findings, index).filter(each => each.links.length);
  const edges = graphEdges(run, index, new Set(findings.flatMap(each => each.links)));
  const nodes = orderNodes(edges), {clientWidth: width, clientHeight: height} = svg;
  const places = placeNodes(nodes.slice(0, NODES_MAX), width, height);
  const shown = edges.filter(({from, to}) => places.has(from) && places.has(to) && from !== to);
  const isTwoWay = edge => shown.some(other => other.from === edge.to && other.to === edge.from);
  const isMarked = node => shown.some(e => e.marked && (e.from === node || e.to === node));
  const centred = (kind, text) => shape('text', {class: kind, x: width / 2, y: height / 2}, text);
  svg.replaceChildren(
      ...shown.map(
          edge => drawEdge(edge, places.get(edge.from), places.get(edge.to), isTwoWay(edge))),
      ...[...places].map(([node, place]) => drawNode(node, place, index, isMarked(node))));
  if (!nodes.length) svg.append(centred('remark', 'No thread waits for anything.'));
  if (nodes.length > NODES_MAX) {
    svg.append(centred('remark', `${nodes.length - NODES_MAX} more nodes: see --format dot`));
  } else if (
      findings[0]?.kind === 'deadlock' && nodes.length > 4 && shown.length === nodes.length) {
    svg.append(centred('headline', 'DEADLOCK'));
  }
}
