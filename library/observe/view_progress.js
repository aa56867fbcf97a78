// Each logical process's virtual time against machine time, with rollbacks and GVT.

const Mark = { event: 0, rollback: 1, gvt: 2 };
// Far apart for neighbours, and never the red of a rollback.
const colourOfLp = (lp) => `hsl(${35 + lp * 0.618034 % 1 * 265} 65% 44%)`;

class ProgressPanel extends Panel {
  static mostJoined = 3000;  // events; more are drawn as dots alone

  constructor(table) {
    super('progress', 'Virtual time', 'Each dot is an event that a logical process (LP) executes, at ' +
      'its timestamp. Nothing below global virtual time (GVT) can happen any more.', 'mark');
    this.table = table;
    this.linkMarks();
    this.stepper = new Stepper(table);
    this.hasEvents = table.kind.includes(Mark.event);
    this.strip = new Strip(this.hasEvents ? 340 : 160);
    this.relative = checkbox('height above GVT', drawAll);
    this.relative.hidden = !table.kind.includes(Mark.gvt);
    this.choice = element('input', { type: 'number', min: 0, placeholder: 'all', oninput: () => this.choose() });
    this.node.append(this.legend, this.strip.node,
      element('p', { className: 'legend', hidden: !this.hasEvents },
        element('label', {}, 'LP ', this.choice), this.relative),
      this.reading);
  }

  // Gives each mark the previous one of its LP, and the GVT that is known by then.
  linkMarks() {
    const { table } = this, latest = new Map();
    table.previous = new Int32Array(table.length).fill(-1);
    table.gvt = new Float64Array(table.length);
    for (let row = 0, gvt = NaN; row < table.length; ++row) {
      if (table.kind[row] === Mark.gvt) {
        if (!(gvt > table.virtual[row])) gvt = table.virtual[row];
      } else {
        table.previous[row] = latest.get(table.lp[row]) ?? -1;
        latest.set(table.lp[row], row);
      }
      table.gvt[row] = gvt;
    }
  }

  isChosen(row) {
    return this.choice.value === '' || this.table.lp[row] === this.choice.valueAsNumber;
  }

  choose() {
    this.stepper = new Stepper(this.table, rowsOf(this.table).filter((row) =>
      this.choice.value === '' || (this.table.kind[row] !== Mark.gvt && this.isChosen(row))));
    drawAll();
  }

  // A virtual time as it is plotted at a mark. NaN if that needs a GVT and there is none yet.
  level(virtual, row) { return this.relative.box.checked ? virtual - this.table.gvt[row] : virtual; }

  // A last GVT may be "never", so GVT can lower the scale but raises it only where it is alone.
  scaleFor(marks) {
    const { table } = this;
    let low = Infinity, high = -Infinity;
    const take = (level) => {
      if (level < low) low = level;
      if (level > high) high = level;
    };
    for (const row of marks[Mark.event].length > 0 ? marks[Mark.event] : marks[Mark.gvt]) {
      take(this.level(table.virtual[row], row));
      if (table.gvt[row] < table.virtual[row]) take(this.level(table.gvt[row], row));
    }
    for (const row of marks[Mark.rollback]) take(this.level(table.virtual[row], row));
    if (low > high) low = high = 0;
    const margin = Math.max((high - low) / 30 || 1, Math.abs(high) * 1e-12);
    return [low - margin, high + margin];
  }

  draw() {
    const { strip, table } = this, pen = strip.begin(), marks = [[], [], []];
    forRowsInView(table, (row) => {
      if (table.kind[row] === Mark.gvt || this.isChosen(row)) marks[table.kind[row]].push(row);
    });
    const [low, high] = this.scaleFor(marks);
    const y = (level) => clamp((high - level) / (high - low), -10, 10) * strip.height;
    for (const level of roundNumbers(low, high, 7)) {
      stroke(pen, rule, 1, [[gutter, y(level)], [gutter + strip.width, y(level)]]);
      strip.label(count(level), y(level));
    }
    pen.beginPath();
    pen.rect(gutter, 0, strip.width, strip.height);
    pen.clip();
    this.point = (row, virtual = table.virtual[row]) =>
      [strip.x(table.time[row]), y(this.level(virtual, row))];
    this.drawEvents(marks[Mark.event]);
    this.drawRollbacks(marks[Mark.rollback]);
    this.drawGvt(marks[Mark.gvt]);
    const counts = [
      swatch(`linear-gradient(90deg, ${[0, 1, 2].map(colourOfLp)})`,
        `${counted(marks[Mark.event].length, 'event')}, coloured by LP`),
      swatch(alarm, counted(marks[Mark.rollback].length, 'rollback'))];
    this.legend.replaceChildren(...(this.hasEvents ? counts : []),
      ...(table.gvt.at(-1) >= 0 ? [swatch(ink, 'GVT')] : []));
  }

  drawEvents(rows) {
    const { table, strip } = this, joined = rows.length <= ProgressPanel.mostJoined;
    const size = joined ? 4 : 2, covered = new Uint8Array((strip.width + gutter + 1) * strip.height);
    for (const row of rows) {
      const [x, y] = this.point(row), previous = table.previous[row];
      if (!joined && covered[Math.floor(x) * strip.height + Math.floor(y)]) continue;
      covered[Math.floor(x) * strip.height + Math.floor(y)] = 1;
      const colour = strip.pen.fillStyle = colourOfLp(table.lp[row]);
      strip.pen.fillRect(x - size / 2, y - size / 2, size, size);
      if (joined && previous >= 0) stroke(strip.pen, colour, 0.5, [this.point(previous), [x, y]]);
    }
  }

  drawRollbacks(rows) {
    const { table, strip } = this, few = rows.length < 300;
    for (const row of rows) {
      const [x, y] = this.point(row), reached = table.virtual[table.previous[row]] ?? table.virtual[row];
      stroke(strip.pen, alarm, few ? 1.5 : 0.4, [this.point(row, reached), [x, y + 1]]);
      if (few) stroke(strip.pen, alarm, 1.5, [[x - 3, y - 4], [x, y], [x + 3, y - 4]]);
    }
  }

  drawGvt(rows) {
    const { table, strip } = this, before = rowsUpTo(table, view.from) - 1;
    let y = before < 0 ? NaN : this.point(before, table.gvt[before])[1];
    const corners = [[gutter, y]];
    for (const row of rows) {
      const corner = this.point(row, table.gvt[row]);
      if (corner[1] !== y) corners.push([corner[0], y], corner);
      y = corner[1];
    }
    stroke(strip.pen, ink, 2, [...corners, [gutter + strip.width, y]]);
  }

  describe() {
    const { table } = this, row = this.stepper.row;
    if (row === undefined) {
      this.reading.textContent = 'No mark yet. Press → for the first.';
      return;
    }
    const who = `LP ${table.lp[row]}, on ${run.laneNames[table.processor[row]]},`;
    const time = count(table.virtual[row]), reached = table.virtual[table.previous[row]];
    const what = [
      `${who} executes an event at virtual time ${time}.`,
      `${who} rolls back ${reached === undefined ? '' : `from ${count(reached)} `}to ${time}.`,
      `${run.laneNames[table.processor[row]]} learns that GVT is ${time}.`,
    ][table.kind[row]];
    const gvt = table.kind[row] !== Mark.gvt && table.gvt[row] >= 0 ? ` GVT is ${count(table.gvt[row])}.` : '';
    this.reading.textContent = `At ${moment(table.time[row])}, ${what}${gvt}`;
  }
}
