// Draws a chart.Spec with ECharts, in the colours of the page around it.

// Text is light where the page is dark, whichever way the page sets its theme.
function themeOf(node) {
  const ink = getComputedStyle(node).color;
  const [r, g, b] = ink.match(/[\d.]+/g).map(Number);
  const dark = r + g + b > 384;
  const swap = dark ? { "#24292f": "#e1e6eb", "#0072b2": "#3f9fdc", "#d55e00": "#ee8133" } : {};
  return {
    dark, color: (c) => swap[c] ?? c,
    text: (fill, fontSize = 11) => ({ color: fill, fill, fontSize, fontFamily: 'Arial,"Liberation Sans",sans-serif' }),
    ...(dark ? { ink: "#e1e6eb", muted: "#aab3bd", line: "#ffffff1c", paper: "#1c2026" }
      : { ink: "#24292f", muted: "#57606a", line: "#e6e9ed", paper: "#fff" }),
  };
}

const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const format = (v) => String(+v.toPrecision(8)).replaceAll("-", "−");
const toAxis = (ruler, v) => (ruler.log ? Math.log10(v || 1) : v);
const describe = (ruler, v) => ruler.names?.[Math.round(v)] ?? format(v);
const dashes = (type, width) => ({ dashed: [4 * width, 2 * width], dotted: [width, 2 * width] })[type];
const markers = {
  circle: "M5.5 6a3.5 3.5 0 1 0 0-.01z", diamond: "M4.5 6L9 1.5 13.5 6 9 10.5z", triangle: "M4.5 10h9L9 1.5z", rect: "M5.5 2.5h7v7h-7z",
};

function axis(base, ruler, theme) {
  const customValues = ruler.ticks.map((t) => t.at);
  const free = (v) => (ruler.names ? ruler.names[v] ?? "" : format(ruler.log ? +(10 ** v).toPrecision(3) : v));
  return {
    ...base, type: "value", nameLocation: "middle", nameTextStyle: theme.text(theme.muted, 12),
    axisLine: { ...base.axisLine, onZero: false, lineStyle: { color: "#8c959f" } },
    axisTick: { show: false, customValues },
    splitLine: { ...base.splitLine, lineStyle: { color: theme.line } },
    axisLabel: {
      ...base.axisLabel, ...theme.text(theme.muted), customValues, margin: 7, showMinLabel: true, showMaxLabel: true,
      formatter: (v) => ruler.ticks.find((t) => t.at === v)?.label ?? free(v),
    },
  };
}

// ECharts turns a label's offset with it.
const labelOf = ({ offset: [x, y], turned }) => ({ show: true, rotate: turned ? 90 : 0, offset: turned ? [-y, x] : [x, y] });

function series(s, labels, spec, theme) {
  const color = theme.color(s.itemStyle.color), { opacity, width, type } = s.lineStyle;
  const data = s.xs.map((x, i) => [toAxis(spec.x, x), toAxis(spec.y, s.ys[i])]);
  const { xAxis, yAxis } = spec.option;
  const where = (i) => [
    s.kind !== "level" && `${xAxis.name ?? "x"}: ${describe(spec.x, s.xs[i])}`,
    s.kind !== "upright" && `${yAxis.name ?? "y"}: ${describe(spec.y, s.ys[i])}`,
  ];
  const tip = (i) => [s.name, ...(s.notes?.[i] ? [s.notes[i]] : where(i))];
  if (s.kind === "line" || s.kind === "points") {
    const itemStyle = s.hollow ? { color: theme.paper, borderColor: color, borderWidth: 1.6, opacity } : { color, opacity };
    return {
      data: data.map((value, i) => (labels?.[i] ? { value, label: labelOf(labels[i]) } : value)),
      name: s.name, type: s.kind === "line" ? "line" : "scatter", tip, z: 3, silent: s.kind === "points" && !s.symbol, clip: !!s.symbol || s.kind === "line",
      symbol: s.symbol ?? "circle", symbolSize: s.symbol || s.kind === "line" ? s.symbolSize : 0,
      itemStyle: s.symbol ? itemStyle : { color: "transparent", opacity: 1 }, emphasis: { itemStyle: { color } },
      lineStyle: { color, opacity, width, type: dashes(type, width) ?? "solid" },
      label: { position: "inside", ...theme.text(s.contrast ? theme.paper : theme.ink), opacity: 1, formatter: (p) => labels?.[p.dataIndex]?.text ?? "" },
    };
  }
  const paired = s.kind === "boxes" || s.kind === "segments";
  const renderItem = ({ dataIndex, coordSys: { x, y, width: w, height: h } }, api) => {
    const points = (paired ? data.slice(2 * dataIndex, 2 * dataIndex + 2) : data).map((p) => api.coord(p));
    const [[x0, y0], [x1, y1] = []] = points;
    const shapes = { boxes: [[x0, y0], [x1, y0], [x1, y1], [x0, y1]], level: [[x, y0], [x + w, y0]], upright: [[x0, y], [x0, y + h]] };
    const shape = { points: shapes[s.kind] ?? points };
    return s.kind === "boxes" || s.kind === "polygon"
      ? { type: "polygon", shape, style: { fill: color, opacity }, emphasisDisabled: true }
      : { type: "polyline", shape, style: { stroke: color, fill: null, opacity, lineWidth: width, lineDash: dashes(type, width) } };
  };
  return {
    name: s.name, type: "custom", renderItem, clip: true, z: 2, progressive: 0,
    silent: s.kind === "polygon" || (paired && !s.notes),
    data: data.filter((_, i) => (paired ? i % 2 === 0 : i === 0)), tip: (i) => tip(paired ? 2 * i : i),
  };
}

// The cells go into one image, which stays fast however many they are.
function heat(spec, theme, pointer) {
  const { heat: cells, scale, option: { xAxis, yAxis } } = spec, rows = cells.length, columns = cells[0].length;
  const zoom = Math.ceil(800 / columns), image = element("canvas", { width: zoom * columns, height: zoom * rows });
  const pen = image.getContext("2d"), bend = (v) => (scale.knee ? Math.asinh(v / scale.knee) : v);
  cells.forEach((row, i) => row.forEach((v, j) => {
    if (v === null) return;
    const t = bend(v) / bend(scale.max), level = Math.floor((scale.signed ? (t + 1) / 2 : t) * scale.levels);
    pen.fillStyle = scale[theme.dark ? "dark" : "light"][Math.max(0, Math.min(scale.levels - 1, level))];
    pen.fillRect(zoom * j, zoom * (yAxis.inverse ? i : rows - 1 - i), zoom, zoom);
  }));
  const cell = (v, { min, max }, count) => Math.floor(((v - min) / (max - min)) * count);
  return {
    type: "custom", data: [[xAxis.min, yAxis.min]], clip: true, z: 1,
    renderItem(_, api) {
      const [x0, y0] = api.coord([xAxis.min, yAxis.min]), [x1, y1] = api.coord([xAxis.max, yAxis.max]);
      return { type: "image", emphasisDisabled: true, style: { image, x: x0, y: Math.min(y0, y1), width: x1 - x0, height: Math.abs(y1 - y0) } };
    },
    tip() {
      const [x, y] = pointer(), v = cells[cell(y, yAxis, rows)]?.[cell(x, xAxis, columns)];
      const pooled = spec.x.names?.length > columns ? "near " : "";
      return [`${pooled}(${describe(spec.x, +x.toPrecision(3))}, ${describe(spec.y, +y.toPrecision(3))})`, v == null ? "none" : format(v)];
    },
  };
}

function colorBar({ scale, option: { xAxis, yAxis } }, theme) {
  const renderItem = ({ coordSys: { x, y, width, height } }) => {
    const left = x + width + 10, step = height / scale.levels;
    const bands = scale[theme.dark ? "dark" : "light"].map((fill, i) => (
      { type: "rect", shape: { x: left, y, width: 9, height: height - i * step }, style: { fill } }));
    const labels = scale.ticks.map((t) => (
      { type: "text", x: left + 13, y: y + height * (1 - t.at), style: { ...theme.text(theme.muted), text: t.label, verticalAlign: "middle" } }));
    return { type: "group", children: [...bands, ...labels] };
  };
  return { type: "custom", silent: true, data: [[xAxis.min, yAxis.min]], renderItem };
}

// Only colours and numbers go into this markup, never a name.
function swatch(s, theme) {
  const color = theme.color(s.itemStyle.color), { opacity, width, type } = s.lineStyle;
  const marker = markers[s.symbol], dash = dashes(type, width) ?? "none";
  const body = s.kind === "boxes" || s.kind === "polygon" ? '<path d="M3 1h12v10H3z"/>'
    : s.kind === "points" ? "" : `<path d="M0 6h18" stroke="${color}" stroke-width="${Math.min(3, width)}" stroke-dasharray="${dash}"/>`;
  const top = marker ? `<path d="${marker}" ${s.hollow ? `fill="${theme.paper}" stroke="${color}" stroke-width="1.6"` : ""}/>` : "";
  return `<svg width="18" height="12" fill="${color}" opacity="${opacity}">${body}${top}</svg>`;
}

// The title and legend are HTML, so that they wrap and the keyboard reaches them.
function header(spec, theme, toggle) {
  const named = spec.option.series.filter((s, i, all) => s.name && all.findLastIndex((o) => o.name === s.name) === i);
  return [element("b", { textContent: spec.title }), ...named.map((s) => {
    const button = element("button", { type: "button", innerHTML: swatch(s, theme), ariaPressed: "true", disabled: !toggle });
    button.append(s.name);
    button.onclick = () => {
      button.ariaPressed = String(button.ariaPressed === "false");
      toggle(s.name);
    };
    return button;
  })];
}

function optionOf(spec, theme, pointer) {
  const all = spec.option.series.map((s, i) => series(s, spec.labels?.[i], spec, theme));
  if (spec.heat) all.unshift(heat(spec, theme, pointer));
  if (spec.scale?.ticks) all.push(colorBar(spec, theme));
  return {
    animation: false, grid: spec.option.grid, series: all, legend: { show: false },
    xAxis: axis(spec.option.xAxis, spec.x, theme), yAxis: axis(spec.option.yAxis, spec.y, theme),
    // The toolbox is out of sight: it is there for its drag to zoom.
    toolbox: { top: -99, feature: { dataZoom: { filterMode: "none" } } },
    tooltip: {
      confine: true, transitionDuration: 0, padding: [4, 8], backgroundColor: theme.paper, borderColor: "#8886",
      textStyle: theme.text(theme.ink, 12),
      formatter: (p) => element("div", { innerText: all[p.seriesIndex].tip(p.dataIndex).filter(Boolean).join("\n") }),
    },
  };
}

// Returns the spec in the layout that suits the width.
function fitted(spec, width) {
  const { narrow } = spec;
  if (!narrow || width > 0.93 * spec.width) return spec;
  return {
    ...spec, height: narrow.height, header: narrow.header, labels: narrow.labels,
    x: { ...spec.x, ...narrow.x }, y: { ...spec.y, ...narrow.y }, option: { ...narrow.option, series: spec.option.series },
  };
}

// Returns a function that shows a spec in host, in place of its image.
function mount(echarts, host) {
  const head = element("div", { className: "pv-head" }), plot = element("div", { role: "img" });
  let chart, whole, spec, theme, mouse = [0, 0];
  const draw = () => {
    theme = themeOf(host);
    head.replaceChildren(...header(spec, theme, (name) => chart.dispatchAction({ type: "legendToggleSelect", name })));
    chart.setOption(optionOf(spec, theme, () => chart.convertFromPixel("grid", mouse)), true);
    const dataZoomSelectActive = !matchMedia("(pointer:coarse)").matches;
    chart.dispatchAction({ type: "takeGlobalCursor", key: "dataZoomSelect", dataZoomSelectActive });
  };
  const start = (size) => {
    chart = echarts.init(plot, null, { ...size, devicePixelRatio: Math.max(2, devicePixelRatio) });
    plot.addEventListener("mousemove", (event) => (mouse = [event.offsetX, event.offsetY]), true);
    plot.ondblclick = draw;
    const free = { axisTick: { customValues: null }, axisLabel: { customValues: null, showMinLabel: false, showMaxLabel: false } };
    chart.on("datazoom", () => chart.setOption({ xAxis: free, yAxis: free }));
    new ResizeObserver(() => {
      if (!plot.clientWidth || plot.clientWidth === chart.getWidth()) return;
      if (fitted(whole, plot.clientWidth).labels === spec.labels) chart.resize({ width: plot.clientWidth });
      else requestAnimationFrame(() => show(whole));
    }).observe(plot);
    // No event tells of a new theme, or of an output that was cleared. Notebooks
    // also detach outputs that scroll out of view, so the watch is a weak one.
    host.perspectiveWatch = () => host.isConnected && themeOf(host).dark !== theme.dark && draw();
    watch(new WeakRef(host));
  };
  const show = (next) => {
    whole = next;
    host.style.width = whole.width + "px";
    const width = host.clientWidth || whole.width;
    spec = fitted(whole, width);
    const size = { width, height: spec.height - spec.header };
    head.style.minHeight = spec.header + "px";
    plot.style.height = size.height + "px";
    plot.ariaLabel = spec.alt;
    if (chart) chart.resize(size);
    else start(size);
    draw();
    if (!plot.parentNode) host.replaceChildren(head, plot);
  };
  return show;
}

function watch(ref) {
  const timer = setInterval(() => (ref.deref() ? ref.deref().perspectiveWatch() : clearInterval(timer)), 700);
}
