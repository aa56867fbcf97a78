// A SIMD array, one Paris instruction at a time.

class ArrayPanel extends Panel {
  static colours = { active: '#009e73', masked: '#cfe6de', router: '#d55e00' };

  constructor(table) {
    super('array', 'Array', 'Above, the virtual processors that take part in each instruction; a gap ' +
      'is time in which the array waits for the front end. Below, the load on the router.', 'instruction');
    this.table = table;
    this.stepper = new Stepper(table);
    this.active = new Strip(110);
    this.router = new Strip(80);
    this.listing = element('div', { className: 'wide' });
    this.node.append(this.legend, this.active.node, this.router.node, this.reading, this.listing);
  }

  // The mean of a value over each column of pixels, taken as 0 between instructions.
  means(valueOf) {
    const { table } = this, means = new Float64Array(this.active.width), last = rowsUpTo(table, view.to);
    for (let row = Math.max(rowsUpTo(table, view.from) - 1, 0); row < last; ++row) {
      this.active.spread(table.time[row], table.end[row],
        (column, share) => means[column] += share * valueOf(row));
    }
    return means;
  }

  static fill(strip, colour, means, top) {
    strip.pen.fillStyle = colour;
    means.forEach((mean, column) =>
      strip.pen.fillRect(gutter + column, strip.height, 1, -mean / top * strip.height));
  }

  draw() {
    const { table, active, router } = this, { colours, fill } = ArrayPanel;
    active.begin();
    router.begin();
    const busy = this.means(() => 1);
    const taking = this.means((row) => table.active[row] / table.processors[row]);
    const routing = this.means((row) => table.cycles[row] > 0 ? 1 : 0);
    const load = this.means((row) => table.messages[row] / table.duration[row] * 1e3);
    const most = Math.max(...load) || 1, mostActive = Math.max(...taking) || 1;
    fill(active, colours.masked, busy, 1);
    fill(active, colours.active, taking, mostActive);
    fill(router, colours.router, load, most);
    active.label(percent(mostActive), 0);
    active.label('active', active.height / 2);
    active.label('0', active.height);
    router.label(count(+most.toPrecision(3)), 0);
    router.label('messages/µs', router.height / 2);
    router.label('0', router.height);
    const share = (means) => percent(means.reduce((sum, mean) => sum + mean) / means.length);
    this.legend.replaceChildren(
      swatch(colours.masked, `array busy ${share(busy)} of the time`),
      swatch(colours.active, `processors active ${share(taking)}`),
      swatch(colours.router, `router busy ${share(routing)}`));
  }

  describe() {
    const { table } = this, current = this.stepper.row;
    this.reading.textContent = current === undefined ? 'No instruction yet. Press → for the first.'
      : `${count(current + 1)} of ${count(table.length)}: ${run.texts[table.name[current]]}, with ` +
        `${count(table.active[current])} of ${count(table.processors[current])} processors active` +
        (table.messages[current] > 0 ? `, routes ${counted(table.messages[current], 'message')} in ` +
          `${counted(table.cycles[current], 'petit cycle')}.` : '.');
    this.listing.replaceChildren(this.stepper.list(
      ['time', 'instruction', 'takes', 'active', 'messages', 'petit cycles'],
      (row) => [moment(table.time[row]), element('code', {}, run.texts[table.name[row]]),
        roughly(table.duration[row]),
        `${count(table.active[row])} (${percent(table.active[row] / table.processors[row])})`,
        count(table.messages[row]), count(table.cycles[row])]));
  }
}
