// A lane for each processor, with messages as lines between the lanes.

const occupations = [
  ['work', [0, 158, 115]], ['search', [86, 180, 233]], ['synchronize', [230, 159, 0]],
  ['idle', [226, 229, 232]], ['memory stall', [200, 60, 50]], ['kernel', [130, 100, 180]],
];
const firstPause = 4;  // in `occupations`

// Each processor's changes of occupation, with its pauses cut into its activities.
function lanesOf(activities, pauses) {
  const lanes = Array.from({ length: run.lanes }, () => (
    { time: [], kind: [], length: 0, activity: 3, resumes: Infinity }));
  const change = (lane, time, kind) => {
    lane.time.push(time);
    lane.length = lane.kind.push(kind);
  };
  const resumeBy = (lane, time) => {
    if (lane.resumes > time) return;
    change(lane, lane.resumes, lane.activity);
    lane.resumes = Infinity;
  };
  for (let a = 0, p = 0; a < activities.length || p < pauses.length;) {
    if (p === pauses.length || activities.time[a] <= pauses.time[p]) {
      const lane = lanes[activities.processor[a]];
      resumeBy(lane, activities.time[a]);
      lane.activity = activities.kind[a];
      if (lane.resumes === Infinity) change(lane, activities.time[a], lane.activity);
      ++a;
    } else {
      const lane = lanes[pauses.processor[p]];
      resumeBy(lane, pauses.time[p]);
      change(lane, pauses.time[p], firstPause + pauses.kind[p]);
      lane.resumes = pauses.end[p++];
    }
  }
  for (const lane of lanes) resumeBy(lane, run.length - 1);
  return lanes;
}

class ProcessorPanel extends Panel {
  static mostMessages = 300;

  constructor(activities) {
    super('processors', 'Processors', 'What each processor is doing. Where a pixel covers several ' +
      'things, they share its lane in proportion.', 'change');
    this.lanes = lanesOf(activities, columnsOf(run.pauses));
    this.messages = columnsOf(run.messages);
    this.laneHeight = clamp(Math.floor(260 / run.lanes), 1, 26);
    this.strip = new Strip(this.laneHeight * run.lanes);
    this.node.append(this.legend, this.strip.node, this.reading);
  }

  step(by) {
    for (let steps = Math.abs(by); steps > 0; --steps) {
      const times = this.lanes.map((lane) => by > 0
        ? lane.time[rowsUpTo(lane, view.at)] ?? run.length
        : lane.time[rowsUpTo(lane, view.at - 1) - 1] ?? 0);
      view.at = by > 0 ? Math.min(...times) : Math.max(...times);
    }
    moveCursor(view.at);
  }

  // For each column of pixels, the share of each occupation.
  sharesOf(lane, totals) {
    const shares = new Float32Array(this.strip.width * occupations.length);
    const last = rowsUpTo(lane, view.to);
    for (let row = Math.max(rowsUpTo(lane, view.from) - 1, 0); row < last; ++row) {
      this.strip.spread(lane.time[row], lane.time[row + 1] ?? run.length, (column, share) => {
        shares[column * occupations.length + lane.kind[row]] += share;
        totals[lane.kind[row]] += share / this.strip.width / run.lanes;
      });
    }
    return shares;
  }

  draw() {
    const { strip, laneHeight } = this, totals = occupations.map(() => 0);
    strip.begin();
    const shares = this.lanes.map((lane) => this.sharesOf(lane, totals));
    const filled = laneHeight > 4 ? laneHeight - 1 : laneHeight, colour = [0, 0, 0];
    strip.paint(strip.height, (row, column) => {
      const top = row % laneHeight, ofLane = shares[Math.floor(row / laneHeight)];
      colour.fill(255);
      for (let kind = 0, edge = 0; kind < occupations.length && edge < top + 1; ++kind) {
        const next = edge + filled * ofLane[column * occupations.length + kind];
        const covered = Math.min(next, top + 1) - Math.max(edge, top);
        for (let part = 0; covered > 0 && part < 3; ++part) {
          colour[part] -= covered * (255 - occupations[kind][1][part]);
        }
        edge = next;
      }
      return colour;
    });
    const labelled = 2 ** Math.ceil(Math.log2(Math.max(13 / laneHeight, 1)));
    for (let lane = 0; lane < run.lanes; lane += labelled) {
      strip.label(run.laneNames[lane], (lane + 0.5) * laneHeight);
    }
    this.legend.replaceChildren(...occupations.flatMap(([name, parts], kind) =>
      totals[kind] > 0 ? [swatch(`rgb(${parts})`, `${name} ${percent(totals[kind])}`)] : []));
    if (this.messages.length > 0) this.drawMessages();
  }

  drawMessages() {
    const { strip, messages } = this, rows = [];
    forRowsInView(messages, (row) => rows.push(row));
    const fit = rows.length <= ProcessorPanel.mostMessages;
    this.legend.append(swatch(ink, `${counted(rows.length, 'message')} sent` +
      (fit ? ', with a dot where each arrives' : '; zoom in to see them')));
    const point = (time, lane) => [strip.x(time), (lane + 0.5) * this.laneHeight];
    for (const row of fit ? rows : []) {
      const [x, y] = point(messages.end[row], messages.destination[row]);
      stroke(strip.pen, ink, 0.7, [point(messages.time[row], messages.source[row]), [x, y]]);
      Object.assign(strip.pen, { fillStyle: ink }).fillRect(x - 2, y - 2, 4, 4);
    }
  }

  describe() {
    const kinds = this.lanes.map((lane) => lane.kind[rowsUpTo(lane, view.at) - 1]);
    const parts = occupations.flatMap(([name], kind) => {
      const lanes = kinds.flatMap((other, lane) => other === kind ? [lane] : []);
      if (lanes.length === 0) return [];
      return `${name} on ${lanes.length > 8 ? `${lanes.length} of them` : lanes.join(', ')}`;
    });
    this.reading.textContent = `At the cursor: ${parts.join('; ')}.`;
  }
}
