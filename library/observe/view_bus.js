// A snooping bus, one transaction at a time.

// In the order of cache::Transaction.
const transactions = [
  ['read', '#56b4e9', 'reads'],
  ['read-invalidate', '#d55e00', 'reads, in order to write,'],
  ['invalidate', '#e69f00', 'invalidates the other copies of'],
  ['update', '#009e73', 'sends the other caches a new word of'],
  ['write-through', '#cc79a7', 'writes to memory a word of'],
  ['write-back', '#5b6570', 'writes back'],
];
const stateNames = { M: 'modified', O: 'owned', E: 'exclusive', S: 'shared', I: 'invalid' };

const stateChip = (letter, changed) => element('b',
  { className: `state ${letter}${changed ? ' changed' : ''}`, title: stateNames[letter] }, letter);
const hex = (address) => `0x${address.toString(16).padStart(8, '0')}`;

class BusPanel extends Panel {
  constructor(table) {
    super('bus', 'Bus', 'Transactions over time, and what each does to the copies of its cache line.',
      'transaction');
    this.table = table;
    this.followed = null;  // the only line that is shown
    this.stepper = new Stepper(table);
    this.strip = new Strip(64);
    this.busiest = element('p', { className: 'choices' });
    this.states = element('div', { className: 'wide' });
    this.listing = element('div', { className: 'wide' });
    const key = Object.entries(stateNames).map(([letter, name]) =>
      element('span', {}, stateChip(letter, false), ` ${name}`));
    this.node.append(this.legend, this.strip.node, this.busiest, this.reading, this.states,
      element('p', { className: 'legend' }, ...key), this.listing);
  }

  lineOf(row) { return this.table.address[row] - this.table.address[row] % run.lineBytes; }
  contents(line) { return run.lines[line] ?? []; }

  nameOf(line) {
    const names = this.contents(line);
    return names.length > 2 ? `${names[0]} … ${names.at(-1)}` : names.join(', ') || hex(line);
  }

  follow(line) {
    this.followed = line === this.followed ? null : line;
    this.stepper = new Stepper(this.table, rowsOf(this.table).filter(
      (row) => this.followed === null || this.lineOf(row) === line));
    drawAll();
  }

  draw() {
    const { strip, table } = this, pen = strip.begin(), barWidth = 4;
    const bars = Array.from({ length: Math.floor(strip.width / barWidth) + 1 },
      () => transactions.map(() => 0));
    const totals = transactions.map(() => 0), byLine = new Map();
    forRowsInView(table, (row) => {
      const line = this.lineOf(row);
      byLine.set(line, (byLine.get(line) ?? 0) + 1);
      if (this.followed !== null && line !== this.followed) return;
      ++bars[Math.floor((strip.x(table.time[row]) - gutter) / barWidth)][table.kind[row]];
      ++totals[table.kind[row]];
    });
    const tallest = Math.max(1, ...bars.map((bar) => bar.reduce((sum, part) => sum + part)));
    bars.forEach((bar, place) => bar.reduce((bottom, part, kind) => {
      const height = part / tallest * strip.height;
      pen.fillStyle = transactions[kind][1];
      pen.fillRect(gutter + place * barWidth, bottom - height, barWidth, height);
      return bottom - height;
    }, strip.height));
    strip.label(count(tallest), 0);
    strip.label(`in ${roughly((view.to - view.from) / strip.width * barWidth)}`, 20);
    strip.label('0', strip.height);
    this.legend.replaceChildren(...transactions.flatMap(([name, colour], kind) =>
      totals[kind] > 0 ? [swatch(colour, `${name} ${count(totals[kind])}`)] : []));
    this.offerLines(byLine);
  }

  offerLines(byLine) {
    const lines = [...byLine.keys()].sort((a, b) => byLine.get(b) - byLine.get(a)).slice(0, 5);
    if (this.followed !== null && !lines.includes(this.followed)) lines.push(this.followed);
    this.busiest.replaceChildren('Busiest lines in view; choose one to follow it: ',
      ...lines.map((line) => Object.assign(
        button(`${this.nameOf(line)} (${count(byLine.get(line) ?? 0)})`, hex(line),
          () => this.follow(line)),
        { ariaPressed: line === this.followed })));
  }

  sentence(row) {
    const { table } = this, line = this.lineOf(row), names = this.contents(line);
    const source = table.fromCache[row] ? ' Another cache supplies the data.'
      : table.kind[row] < 2 ? ' Memory supplies the data.' : '';
    const wait = table.waited[row] > 0 ? ` It waited ${duration(table.waited[row])} for the bus.` : '';
    return [
      `${count(this.stepper.place + 1)} of ${count(this.stepper.rows.length)}: cache ` +
        `${table.master[row]} ${transactions[table.kind[row]][2]} the line at ${hex(line)}`,
      ...(names.length > 0 ? [', which holds ', element('code', {}, names.join(', '))] : []),
      `.${source}${wait} `,
      button(line === this.followed ? 'Show all lines' : 'Follow this line', '', () => this.follow(line)),
    ];
  }

  // The line's state in each cache, with those that the transaction changes marked.
  chips(row, when) {
    const before = run.texts[this.table.before[row]];
    return [...run.texts[this.table[when][row]]].map(
      (letter, cache) => stateChip(letter, letter !== before[cache]));
  }

  stateTable(row) {
    const line = (heading, cells) => element('tr', { className: heading }, element('th', {}, heading),
      ...cells.map((cell, cache) => element('td',
        { className: cache === this.table.master[row] ? 'master' : '' }, cell)));
    const before = this.chips(row, 'before');
    return element('table', { className: 'states' }, line('cache', before.map((_, cache) => cache)),
      line('before', before), line('after', this.chips(row, 'after')));
  }

  describe() {
    const { table } = this, current = this.stepper.row;
    if (current === undefined) {
      this.reading.textContent = 'No transaction yet. Press → for the first.';
      this.states.replaceChildren();
    } else {
      this.reading.replaceChildren(...this.sentence(current));
      this.states.replaceChildren(this.stateTable(current));
    }
    this.listing.replaceChildren(this.stepper.list(
      ['time', 'cache', 'transaction', 'line', 'states after'],
      (row) => [moment(table.time[row]), table.master[row],
        swatch(transactions[table.kind[row]][1], transactions[table.kind[row]][0]),
        element('code', {}, this.nameOf(this.lineOf(row))),
        element('span', {}, ...this.chips(row, 'after'))]));
  }
}
