// What all panels share: the run's tables, the time in view, the cursor, and how they are moved.
// Times are nanoseconds since the recording began. Text reaches the page only as text nodes.
'use strict';

const run = JSON.parse(document.getElementById('run').textContent);
const view = { from: 0, to: Math.max(run.length, 1), at: 0 };
const panels = [];
const gutter = 84;  // pixels left of every time line, for its labels
const ink = '#1d2329', soft = '#5b6570', rule = '#dfe3e6', alarm = '#d1242f';
let stepped = null;  // the panel that the arrow keys belong to

// A table comes row after row, with each time as the gap since the last.
function columnsOf({ columns, values }) {
  const table = { length: values.length / columns.length };
  columns.forEach((name, column) => {
    table[name] = new Float64Array(table.length);
    for (let row = 0; row < table.length; ++row) {
      table[name][row] = values[row * columns.length + column];
    }
  });
  for (let row = 1; row < table.length; ++row) table.time[row] += table.time[row - 1];
  if (table.duration) table.end = table.time.map((time, row) => time + table.duration[row]);
  return table;
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const button = (label, title, onclick) => element('button', { title, onclick }, label);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const count = (value) => value.toLocaleString('en-US', { maximumFractionDigits: 3 });
const counted = (value, noun) => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;
const percent = (share) => `${(100 * share).toFixed(share > 0 && share < 0.0995 ? 1 : 0)}%`;
const rowsOf = (table) => Array.from({ length: table.length }, (_, row) => row);

function checkbox(label, onchange) {
  const box = element('input', { type: 'checkbox', onchange });
  return Object.assign(element('label', {}, box, label), { box });
}

function swatch(colour, label) {
  const patch = element('i', {});
  patch.style.background = colour;
  return element('span', { className: 'swatch' }, patch, label);
}

function duration(nanoseconds) {
  const [unit, size] = [['s', 1e9], ['ms', 1e6], ['µs', 1e3]]
    .find(([, least]) => nanoseconds >= least) ?? ['ns', 1];
  return `${+(nanoseconds / size).toFixed(9)} ${unit}`;
}

const roughly = (nanoseconds) => duration(+nanoseconds.toPrecision(3));
const moment = (time) => duration(Math.round(run.from + time));

// How many of the first `length` items, which are in order, lie at or before `time`.
function countUpTo(length, timeOf, time) {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >> 1;
    if (timeOf(middle) <= time) low = middle + 1; else high = middle;
  }
  return low;
}

const rowsUpTo = (table, time) => countUpTo(table.length, (row) => table.time[row], time);

function forRowsInView(table, action) {
  const end = rowsUpTo(table, view.to);
  for (let row = rowsUpTo(table, Math.ceil(view.from) - 1); row < end; ++row) action(row);
}

function roundNumbers(low, high, about) {
  const rough = (high - low) / about, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, n) => (first + n) * step);
}

// Clears a canvas and returns a pen that draws in CSS pixels.
function penFor(canvas, height) {
  canvas.style.height = `${height}px`;
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext('2d');
  pen.scale(devicePixelRatio, devicePixelRatio);
  return Object.assign(pen, { font: '11px system-ui, sans-serif', textBaseline: 'middle' });
}

function stroke(pen, colour, width, points) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.stroke();
}

// A canvas whose width is the time in view. A click sets the cursor, and a drag pans.
class Strip {
  static all = [];

  constructor(height) {
    this.height = height;
    this.canvas = element('canvas', {});
    this.cursor = element('div', { className: 'cursor' });
    this.node = element('div', { className: 'strip' }, this.canvas, this.cursor);
    this.node.onpointerdown = (event) => this.drag(event);
    this.node.ondblclick = () => zoom(1 / 4, view.at);
    this.node.addEventListener('wheel', (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      zoom(Math.exp(clamp(event.deltaY, -40, 40) / 100), this.timeAt(event));
    }, { passive: false });
    Strip.all.push(this);
  }

  x(time) { return gutter + (time - view.from) / (view.to - view.from) * this.width; }

  timeAt({ clientX }) {
    const share = (clientX - this.node.getBoundingClientRect().left - gutter) / this.width;
    return view.from + clamp(share, 0, 1) * (view.to - view.from);
  }

  drag(start) {
    const { from, to } = view;
    let moved = false;
    this.node.setPointerCapture(start.pointerId);
    this.node.onpointermove = ({ clientX }) => {
      moved ||= Math.abs(clientX - start.clientX) > 3;
      if (moved) show(from - (clientX - start.clientX) / this.width * (to - from), to - from);
    };
    this.node.onpointerup = (event) => { if (!moved) moveCursor(this.timeAt(event)); };
    this.node.onlostpointercapture = () => this.node.onpointermove = this.node.onpointerup = null;
  }

  begin() {
    this.pen = penFor(this.canvas, this.height);
    this.width = Math.max(this.canvas.clientWidth - gutter, 1);
    return this.pen;
  }

  label(text, y) {
    Object.assign(this.pen, { fillStyle: soft, textAlign: 'right' })
      .fillText(text, gutter - 8, clamp(y, 6, this.height - 6), gutter - 10);
  }

  // Calls `add` with each column of pixels that a span touches, and the share that it covers.
  spread(time, end, add) {
    const left = Math.max(this.x(time) - gutter, 0);
    const right = Math.min(this.x(end) - gutter, this.width);
    for (let column = Math.floor(left); column < right; ++column) {
      add(column, Math.min(right, column + 1) - Math.max(left, column));
    }
  }

  // Fills the strip with `rows` rows of pixels, each [red, green, blue].
  paint(rows, colourAt) {
    const image = new ImageData(this.width, rows);
    for (let row = 0, byte = 0; row < rows; ++row) {
      for (let column = 0; column < this.width; ++column, byte += 4) {
        image.data.set(colourAt(row, column), byte);
        image.data[byte + 3] = 255;
      }
    }
    const picture = element('canvas', { width: this.width, height: rows });
    picture.getContext('2d').putImageData(image, 0, 0);
    this.pen.imageSmoothingEnabled = false;
    this.pen.drawImage(picture, gutter, 0, this.width, this.height);
  }

  placeCursor() {
    this.cursor.hidden = view.at < view.from || view.at > view.to;
    this.cursor.style.left = `${this.x(view.at)}px`;
  }
}

// Steps through some rows of a table, one by one even where they share a time.
class Stepper {
  constructor(table, rows = rowsOf(table)) {
    this.timeOf = (place) => table.time[this.rows[place]];
    this.rows = rows;
    this.chosen = -1;
  }

  // Of the last row at or before the cursor; -1 if there is none.
  get place() {
    if (this.timeOf(this.chosen) === view.at) return this.chosen;
    return countUpTo(this.rows.length, this.timeOf, view.at) - 1;
  }

  get row() { return this.rows[this.place]; }

  choose(place) {
    if (this.rows.length === 0) return;
    this.chosen = clamp(place, 0, this.rows.length - 1);
    moveCursor(this.timeOf(this.chosen));
  }

  step(by) {
    const isBetween = by < 0 && this.timeOf(this.place) < view.at;
    this.choose(this.place + by + (isBetween ? 1 : 0));
  }

  // The rows around the cursor.
  list(headings, cellsOf) {
    const shown = 9, current = this.place;
    const first = clamp(current - (shown >> 1), 0, Math.max(this.rows.length - shown, 0));
    const lines = this.rows.slice(first, first + shown).map((row, line) => element(
      'tr',
      { className: first + line === current ? 'current' : '', onclick: () => this.choose(first + line) },
      ...cellsOf(row).map((cell) => element('td', {}, cell))));
    const head = element('tr', {}, ...headings.map((heading) => element('th', {}, heading)));
    return element('table', { className: 'list' }, head, ...lines);
  }
}

// A panel draws what depends on the time in view, and describes what is at the cursor.
class Panel {
  constructor(id, title, caption, noun) {
    const arrows = element('span', { className: 'arrows' },
      button('◀', `Previous ${noun}`, () => this.step(-1)), noun,
      button('▶', `Next ${noun}`, () => this.step(1)));
    this.node = element('section', { id, onpointerdown: () => this.takeKeys() },
      element('h2', {}, title, arrows), element('p', { className: 'caption' }, caption));
    this.node.addEventListener('focusin', () => this.takeKeys());
    this.legend = element('p', { className: 'legend' });
    this.reading = element('p', { className: 'reading' });
    document.querySelector('main').append(this.node);
    panels.push(this);
  }

  step(by) { this.stepper.step(by); }

  takeKeys() {
    stepped = this;
    for (const panel of panels) panel.node.classList.toggle('stepped', panel === this);
  }
}

const axis = new Strip(24);

function drawAxis() {
  const pen = axis.begin();
  const about = clamp(axis.width / 130, 1, view.to - view.from);
  for (const time of roundNumbers(run.from + view.from, run.from + view.to, about)) {
    const x = axis.x(time - run.from);
    stroke(pen, soft, 1, [[x, 17], [x, 24]]);
    if (x > gutter + axis.width - 30) continue;
    Object.assign(pen, { fillStyle: soft, textAlign: 'center' }).fillText(duration(time), x, 9);
  }
}

function describeAll() {
  for (const strip of Strip.all) strip.placeCursor();
  for (const panel of panels) panel.describe();
  document.getElementById('now').textContent = moment(view.at);
  document.getElementById('span').textContent = `${roughly(view.to - view.from)} in view`;
}

function drawAll() {
  drawAxis();
  for (const panel of panels) panel.draw();
  describeAll();
}

function show(from, length) {
  const whole = Math.max(run.length, 1), shown = clamp(length, Math.min(100, whole), whole);
  view.from = clamp(from, 0, whole - shown);
  view.to = view.from + shown;
  drawAll();
}

function zoom(factor, around) {
  const fixed = clamp(around, view.from, view.to);
  show(fixed - (fixed - view.from) * factor, (view.to - view.from) * factor);
}

function moveCursor(time) {
  view.at = clamp(Math.round(time), 0, run.length);
  const length = view.to - view.from;
  if (view.at < view.from || view.at > view.to) show(view.at - length / 2, length);
  else describeAll();
}

let player = null;

function playOrPause() {
  const advance = () => {
    moveCursor(view.at + Math.max((view.to - view.from) / 200, 1));
    if (view.at >= run.length) playOrPause();
  };
  player = player === null ? setInterval(advance, 50) : clearInterval(player) ?? null;
  document.getElementById('play').textContent = player === null ? 'Play' : 'Pause';
}

const actions = {
  in: () => zoom(1 / 2, view.at),
  out: () => zoom(2, view.at),
  whole: () => show(0, run.length),
  play: playOrPause,
};

function press(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.type === 'number') return;
  const stride = event.shiftKey ? 10 : 1;
  const action = {
    ArrowLeft: () => stepped?.step(-stride), ArrowRight: () => stepped?.step(stride),
    Home: () => moveCursor(0), End: () => moveCursor(run.length),
    '+': actions.in, '=': actions.in, '-': actions.out, 0: actions.whole, p: actions.play,
  }[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

// "#from=2ms&to=2.1ms&at=2.05ms" opens the page at that part of the run.
function followAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const timeOf = (name, otherwise) => {
    const [, number, unit] = /^(\d+\.?\d*)(s|ms|us|ns)$/.exec(given.get(name)) ?? [];
    return unit ? number * { s: 1e9, ms: 1e6, us: 1e3, ns: 1 }[unit] - run.from : otherwise;
  };
  const from = timeOf('from', 0), to = timeOf('to', run.length);
  view.at = clamp(Math.round(timeOf('at', (from + to) / 2)), 0, run.length);
  show(from, to - from);
}

function start(kindsOfPanel) {
  document.title = `${run.title} · oldiron`;
  document.querySelector('h1').textContent = run.title;
  document.getElementById('facts').textContent =
    `${run.facts} · from ${moment(0)} to ${moment(run.length)} of machine time`;
  Object.assign(document.getElementById('notice'), { textContent: run.notice, hidden: !run.notice });
  document.querySelector('nav').append(axis.node);
  for (const [id, action] of Object.entries(actions)) document.getElementById(id).onclick = action;
  for (const [Kind, table] of kindsOfPanel) new Kind(columnsOf(table));
  (panels[1] ?? panels[0])?.takeKeys();
  addEventListener('keydown', press);
  addEventListener('resize', drawAll);
  addEventListener('hashchange', followAddress);
  followAddress();
}
