// From a chart as chart.py describes it to a Plotly figure, or to CSV.

function decode(text) {
  const bytes = atob(text);
  const buffer = new Uint8Array(bytes.length);
  for (let i = 0; i < bytes.length; i++) buffer[i] = bytes.charCodeAt(i);
  return Array.from(new Float64Array(buffer.buffer), (value) => (Number.isFinite(value) ? value : null));
}

const faint = (colour, alpha) => colour + Math.round(alpha * 255).toString(16).padStart(2, "0");

function trace(series, look) {
  const [x, y] = [decode(series.x), decode(series.y)];
  const colour = look.colour(series.role);
  const base = { x, y, name: series.name, showlegend: Boolean(series.name), type: "scatter", mode: "lines" };
  const line = (width, more = {}) => ({ color: colour, width: width * look.thickness, ...more });
  const dots = (size, more = {}) => ({ ...base, mode: "markers", marker: { color: colour, size: size * look.thickness ** 0.5, ...more } });
  switch (series.style) {
    case "dashed": return { ...base, line: line(1.8, { dash: "dash" }) };
    case "paths": return { ...base, line: line(1), opacity: 0.8 };
    case "steps": return { ...base, line: line(2, { shape: "hv" }) };
    case "area": return { ...base, line: line(2), fill: "tozeroy", fillcolor: faint(colour, 0.15) };
    case "bars": {
      const filled = (values) => values.filter((_, i) => y[i]);  // an empty bar takes as long to draw as any
      const width = x.length > 1 ? 0.95 * (x[1] - x[0]) : undefined;
      return { ...base, x: filled(x), y: filled(y), width, type: "bar", mode: undefined, marker: { color: colour }, opacity: 0.85 };
    }
    case "dots": return dots(8);
    case "cloud": return dots(4, { opacity: 0.6 });
    case "star": return dots(12, { symbol: "star" });
    case "intervals": {
      const upper = decode(series.upper);
      return { ...base, x: x.flatMap((at) => [at, at, null]), y: y.flatMap((low, i) => [low, upper[i], null]), line: line(1.5) };
    }
    case "band": {
      const upper = decode(series.upper);
      const known = x.map((_, i) => i).filter((i) => y[i] !== null && upper[i] !== null);
      const back = [...known].reverse();
      return {
        ...base, x: [...known, ...back].map((i) => x[i]), y: [...known.map((i) => y[i]), ...back.map((i) => upper[i])],
        line: line(0), fill: "toself", fillcolor: faint(colour, 0.2), hoverinfo: "skip",
      };
    }
    default: return { ...base, line: line(2) };
  }
}

const place = (axis, value) => (axis.scale === "log" ? Math.log10(value) : value);

// Plotly crowds a small log axis with 2s and 5s, so the step between labels is chosen here.
function logTicks(range, values) {
  const logs = values.filter((value) => value > 0).map(Math.log10);
  const [low, high] = range ?? [logs.reduce((a, b) => Math.min(a, b), Infinity), logs.reduce((a, b) => Math.max(a, b), -Infinity)];
  const decades = high - low;
  if (decades >= 1.9) return { dtick: Math.ceil(decades / 5.5) };
  const plain = low > -4 && high < 5 && { exponentformat: "none" };
  return { minorloglabels: "complete", ...(decades > 0.6 && { dtick: "D2" }), ...plain };
}

function axisLayout(axis, values, zoom, look) {
  const range = zoom ?? axis.range?.map((end) => place(axis, end));
  return {
    title: { text: axis.title, standoff: 4, font: { size: look.size } },
    type: axis.scale === "log" ? "log" : "linear",
    ...(range ? { range: [...range], autorange: false } : { autorange: true }),
    exponentformat: "power", nticks: 6, tickangle: 0, ticklabeloverflow: "allow",
    ...(axis.scale === "log" && logTicks(range, values)),
    ...(axis.scale === "exponent" && { tickprefix: "10<sup>", ticksuffix: "</sup>", tickformat: "~f" }),
    gridcolor: look.colour("grid"), zeroline: false, showline: true, linecolor: look.colour("muted"),
  };
}

function guideLayout(chart, look) {
  const shapes = [], annotations = [];
  for (const { axis, start, end, label, role } of chart.guides) {
    const other = axis === "x" ? "y" : "x";
    const colour = look.colour(role), strip = start !== end;
    const refs = { [`${axis}ref`]: axis, [`${other}ref`]: "paper" };
    shapes.push({
      ...refs, [`${axis}0`]: start, [`${axis}1`]: end, [`${other}0`]: 0, [`${other}1`]: 1, layer: "below",
      type: strip ? "rect" : "line", fillcolor: faint(colour, 0.16),
      line: { color: colour, width: strip ? 0 : 1.3 * look.thickness, dash: "dot" },
    });
    if (!label) continue;
    const at = (place(chart[axis], start) + place(chart[axis], end)) / 2;
    annotations.push({
      ...refs, [axis]: at, [other]: axis === "x" ? 1 : 0.02, text: label, showarrow: false, yanchor: "bottom", borderpad: 0,
      xanchor: axis === "x" ? "center" : "left",
      font: { color: role === "muted" ? look.colour("exact") : colour, size: look.size },
    });
  }
  return { shapes, annotations };
}

export function figure(chart, look, zoom = {}) {
  const data = chart.series.map((series) => trace(series, look));
  const layout = {
    xaxis: axisLayout(chart.x, data.flatMap(({ x }) => x), zoom.xaxis, look),
    yaxis: { ...axisLayout(chart.y, data.flatMap(({ y }) => y), zoom.yaxis, look), ...(chart.square && { scaleanchor: "x" }) },
    ...guideLayout(chart, look),
    font: { family: look.font, size: look.size, color: look.colour("exact") },
    margin: { l: 5.2 * look.size, r: 1.4 * look.size, t: 1.3 * look.size, b: 3.3 * look.size },
    paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)",
    showlegend: false, barmode: "overlay", bargap: 0.05, hovermode: "closest",
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",  // a finger must scroll the page
  };
  return { data, layout };
}

export function csv(charts) {
  // A leading apostrophe keeps a spreadsheet from reading a label as a formula.
  const cell = (text) => `"${text.replace(/^[=+\-@]/, "'$&").replaceAll('"', '""')}"`;
  const title = (axis) => cell(axis.scale === "exponent" ? `log10 of ${axis.title}` : axis.title);
  const lines = ["chart,series,x_axis,y_axis,x,y,y_upper"];
  for (const chart of charts) {
    chart.series.forEach((series, number) => {
      const labels = [cell(chart.title), cell(series.name || `series ${number + 1}`), title(chart.x), title(chart.y)];
      const [y, upper] = [decode(series.y), series.upper ? decode(series.upper) : []];
      decode(series.x).forEach((x, i) => x !== null && lines.push([...labels, x, y[i], upper[i]].join(",")));
    });
  }
  return `\ufeff${lines.join("\r\n")}\r\n`;
}
