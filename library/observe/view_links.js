// How busy the links of a mesh or a hypercube are: over time, and on a map of the machine.

const heatStops = [[240, 242, 244], [254, 217, 118], [253, 141, 60], [215, 48, 31], [103, 0, 31]];
const heats = Array.from({ length: 256 }, (_, level) => {
  const place = level / 255 * (heatStops.length - 1);
  const low = Math.min(Math.floor(place), heatStops.length - 2);
  return heatStops[low].map((part, n) => Math.round(part + (place - low) * (heatStops[low + 1][n] - part)));
});
// By the square root, so that light use still shows.
const heat = (share) => heats[Math.ceil(255 * Math.sqrt(clamp(share, 0, 1)))];

// Both directions between all neighbours, side by side of the grid.
function linksOf(sides) {
  const links = [];
  let stride = 1;
  for (const [dimension, side] of sides.entries()) {
    for (const upward of [true, false]) {
      const group = run.isCube ? `dimension ${dimension}`
        : [['westward', 'eastward'], ['northward', 'southward']][dimension][+upward];
      for (let node = 0; node < run.lanes; ++node) {
        if (Math.floor(node / stride) % side === side - 1) continue;
        const [from, to] = upward ? [node, node + stride] : [node + stride, node];
        links.push({ from, to, group, name: `${from} → ${to}` });
      }
    }
    stride *= side;
  }
  return links;
}

class LinkPanel extends Panel {
  static slices = 50;  // of the time in view; the map shows one

  constructor(table) {
    super('links', run.isCube ? 'Hypercube links' : 'Mesh links', 'The share of the time for which ' +
      'a packet holds each link, moving or blocked. Each direction of a link has a row.', 'slice');
    this.table = table;
    this.links = linksOf(run.sides);
    const places = new Map(this.links.map(({ from, to }, place) => [from * run.lanes + to, place]));
    table.link = table.from.map((from, row) => places.get(from * run.lanes + table.to[row]));
    this.longest = table.duration.reduce((a, b) => Math.max(a, b));
    this.columns = run.isCube ? 2 ** Math.ceil(run.sides.length / 2) : run.sides[0];
    this.strip = new Strip(Math.min(this.links.length * clamp(Math.floor(260 / this.links.length), 1, 16), 320));
    this.strip.canvas.onmousemove = ({ offsetY }) => {
      this.strip.canvas.title = this.links[Math.floor(offsetY / this.strip.height * this.links.length)]?.name ?? '';
    };
    this.map = element('canvas', { className: 'map' });
    this.whole = checkbox('map all the time in view', describeAll);
    this.legend.append(...[0, 0.05, 0.25, 0.5, 1].map(
      (share) => swatch(`rgb(${heat(share)})`, `${100 * share}%`)), this.whole);
    this.node.append(this.legend, this.strip.node, this.reading, this.map);
  }

  get slice() { return Math.max((view.to - view.from) / LinkPanel.slices, 1); }
  step(by) { moveCursor(view.at + by * this.slice); }

  forUses(from, to, action) {
    const { table } = this, last = rowsUpTo(table, to);
    for (let row = rowsUpTo(table, from - this.longest - 1); row < last; ++row) {
      if (table.end[row] <= from) continue;
      action(table.link[row], Math.max(table.time[row], from), Math.min(table.end[row], to));
    }
  }

  draw() {
    const { strip, links } = this, pen = strip.begin();
    const busy = links.map(() => new Float32Array(strip.width));
    this.forUses(view.from, view.to, (link, time, end) =>
      strip.spread(time, end, (column, share) => busy[link][column] += share));
    // Where links outnumber the rows of pixels, a row shows its busiest.
    const rows = Math.min(links.length, strip.height), each = links.length / rows;
    strip.paint(rows, (row, column) => {
      let most = 0;
      for (let link = Math.floor(row * each); link < Math.min((row + 1) * each, links.length); ++link) {
        most = Math.max(most, busy[link][column]);
      }
      return heat(most);
    });
    links.forEach(({ group }, link) => {
      if (group === links[link - 1]?.group) return;
      const y = link / links.length * strip.height;
      stroke(pen, soft, 0.5, [[0, y], [gutter + strip.width, y]]);
      strip.label(group, y + 9);
    });
  }

  describe() {
    const [from, to] = this.whole.box.checked ? [view.from, view.to]
      : [Math.max(view.at - this.slice / 2, 0), Math.min(view.at + this.slice / 2, run.length)];
    const shares = this.links.map(() => 0);
    this.forUses(from, to, (link, time, end) => shares[link] += (end - time) / (to - from));
    const order = rowsOf(shares).sort((a, b) => shares[b] - shares[a]);
    const busiest = order.slice(0, 5).filter((link) => shares[link] > 0)
      .map((link) => `${this.links[link].name} (${percent(shares[link])})`);
    this.reading.textContent = `From ${moment(from)} to ${moment(to)}, ` +
      (busiest.length > 0 ? `the busiest links are ${busiest.join(', ')}.` : 'no link is in use.');
    this.drawMap(order.reverse(), shares);
  }

  drawMap(order, shares) {
    const { columns } = this, rows = run.lanes / columns;
    const pitch = Math.min(this.map.clientWidth / (columns + 1), 440 / (rows + 1), 84);
    const pen = penFor(this.map, pitch * (rows + (run.isCube ? 1 : 0)));
    const left = (this.map.clientWidth - pitch * (columns - 1)) / 2, radius = pitch / 5;
    const centre = (node) => [left + node % columns * pitch,
      (Math.floor(node / columns) + (run.isCube ? 1 : 0.5)) * pitch];
    for (const link of order) {
      const [x0, y0] = centre(this.links[link].from), [x1, y1] = centre(this.links[link].to);
      // Traffic keeps to the right. Longer links bow further, to clear the nodes between.
      const hops = Math.hypot(x1 - x0, y1 - y0) / pitch;
      const aside = (0.08 + (hops > 1.5 ? 0.3 * Math.log2(hops) : 0)) / hops;
      const [dx, dy] = [(y0 - y1) * aside, (x1 - x0) * aside], atEnds = 0.08 / hops / aside;
      pen.beginPath();
      pen.moveTo(x0 + dx * atEnds, y0 + dy * atEnds);
      pen.quadraticCurveTo((x0 + x1) / 2 + dx * (2 - atEnds), (y0 + y1) / 2 + dy * (2 - atEnds),
        x1 + dx * atEnds, y1 + dy * atEnds);
      pen.strokeStyle = shares[link] > 0 ? `rgb(${heat(shares[link])})` : rule;
      pen.lineWidth = shares[link] > 0 ? pitch / 10 : 1;
      pen.stroke();
    }
    for (let node = 0; node < run.lanes; ++node) {
      Object.assign(pen, { fillStyle: ink, textAlign: 'center' }).beginPath();
      pen.arc(...centre(node), radius, 0, 2 * Math.PI);
      pen.fill();
      if (radius > 8) Object.assign(pen, { fillStyle: '#fff' }).fillText(node, ...centre(node), 2 * radius - 2);
    }
  }
}
