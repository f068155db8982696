// Draws a chart with ECharts, in the colours of the page around it. A spec is what package chart writes, so its
// keys are Go's names, and its pixels count from the lower left corner.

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
const toAxis = (ruler, v) => (ruler.Log ? Math.log10(v || 1) : v);
const nameAt = (ruler, v) => ruler.Names?.[Math.round(v)] ?? format(v);
// Gives a value, or the side of a box. A bar from 0 is its height, and one within a category is that.
function describe(ruler, from, to = from) {
  const ends = ruler.Names ? [Math.min(from, to) + 0.01, Math.max(from, to) - 0.01] : [from || to, to];
  return [...new Set(ends.map((v) => nameAt(ruler, v)))].join(" to ");
}
const penOf = (s, theme) => ({ color: theme.color(s.Color), opacity: 1 - s.Fade, width: s.Width, type: s.Dash });
const margins = ({ X, Y, Width, Height, Header }) => (
  { left: X.Pixels.Lo, right: Width - X.Pixels.Hi, top: Height - Header - Y.Pixels.Hi, bottom: Y.Pixels.Lo });
const dashes = (type, width) => ({ dashed: [4 * width, 2 * width], dotted: [width, 2 * width] })[type];
const markers = {
  circle: "M5.5 6a3.5 3.5 0 1 0 0-.01z", diamond: "M4.5 6L9 1.5 13.5 6 9 10.5z", triangle: "M4.5 10h9L9 1.5z", rect: "M5.5 2.5h7v7h-7z",
};

function axis(ruler, spec, theme) {
  const customValues = (ruler.Ticks ?? []).map((t) => t.At), across = ruler === spec.X;
  const free = (v) => (ruler.Names ? ruler.Names[v] ?? "" : format(ruler.Log ? +(10 ** v).toPrecision(3) : v));
  return {
    type: "value", min: ruler.Lo, max: ruler.Hi, inverse: ruler.Reversed,
    name: ruler.Label, nameLocation: "middle", nameTextStyle: theme.text(theme.muted, 12),
    nameGap: across ? spec.Y.Pixels.Lo - spec.Foot - 20 : spec.X.Pixels.Lo - 21,
    axisLine: { show: across && !spec.Heat, onZero: false, lineStyle: { color: "#8c959f" } },
    axisTick: { show: false, customValues },
    splitLine: { show: !ruler.Names && !spec.Heat, lineStyle: { color: theme.line } },
    axisLabel: {
      ...theme.text(theme.muted), rotate: ruler.Slanted ? 60 : 0, customValues, margin: 7, showMinLabel: true, showMaxLabel: true,
      formatter: (v) => ruler.Ticks?.find((t) => t.At === v)?.Label ?? free(v),
    },
  };
}

// ECharts turns a label's offset with it.
const labelOf = ({ Right, Up, Turned }) => ({ show: true, rotate: Turned ? 90 : 0, offset: Turned ? [Up, Right] : [Right, -Up] });

function series(s, placed, spec, theme) {
  const { color, opacity, width, type } = penOf(s, theme), kind = s.Kind;
  const data = s.X.map((x, i) => [toAxis(spec.X, x), toAxis(spec.Y, s.Y[i])]);
  const labels = Object.fromEntries(placed.map((label) => [label.Point, label]));
  const where = (i, j) => [
    kind !== "level" && `${spec.X.Label || "x"}: ${describe(spec.X, s.X[i], s.X[j])}`,
    kind !== "upright" && `${spec.Y.Label || "y"}: ${describe(spec.Y, s.Y[i], s.Y[j])}`,
  ];
  const tip = (i, j) => [s.Name, ...(s.Notes[i] ? [s.Notes[i]] : where(i, j))];
  if (kind === "line" || kind === "points") {
    const itemStyle = s.Hollow ? { color: theme.paper, borderColor: color, borderWidth: 1.6, opacity } : { color, opacity };
    return {
      data: data.map((value, i) => (labels[i] ? { value, label: labelOf(labels[i]) } : value)),
      name: s.Name, type: kind === "line" ? "line" : "scatter", tip, z: 3, silent: kind === "points" && !s.Shape, clip: !!s.Shape || kind === "line",
      symbol: s.Shape || "circle", symbolSize: s.Shape || kind === "line" ? s.Size : 0,
      itemStyle: s.Shape ? itemStyle : { color: "transparent", opacity: 1 }, emphasis: { itemStyle: { color } },
      lineStyle: { color, opacity, width, type: dashes(type, width) ?? "solid" },
      label: { position: "inside", ...theme.text(s.Contrast ? theme.paper : theme.ink), opacity: 1, formatter: (p) => labels[p.dataIndex]?.Text ?? "" },
    };
  }
  const paired = kind === "boxes" || kind === "segments";
  const renderItem = ({ dataIndex, coordSys: { x, y, width: w, height: h } }, api) => {
    const points = (paired ? data.slice(2 * dataIndex, 2 * dataIndex + 2) : data).map((p) => api.coord(p));
    const [[x0, y0], [x1, y1] = []] = points;
    const shapes = { boxes: [[x0, y0], [x1, y0], [x1, y1], [x0, y1]], level: [[x, y0], [x + w, y0]], upright: [[x0, y], [x0, y + h]] };
    const shape = { points: shapes[kind] ?? points };
    return kind === "boxes" || kind === "polygon"
      ? { type: "polygon", shape, style: { fill: color, opacity }, emphasisDisabled: true }
      : { type: "polyline", shape, style: { stroke: color, fill: null, opacity, lineWidth: width, lineDash: dashes(type, width) } };
  };
  return {
    name: s.Name, type: "custom", renderItem, clip: true, z: 2, progressive: 0, silent: kind === "polygon" || kind === "segments",
    data: data.filter((_, i) => (paired ? i % 2 === 0 : i === 0)), tip: (i) => (paired ? tip(2 * i, 2 * i + 1) : tip(i)),
  };
}

// The cells go into one image, which stays fast however many they are.
function heat({ Heat: cells, Scale: scale, X, Y }, theme, pointer) {
  const rows = cells.length, columns = cells[0].length;
  const zoom = Math.ceil(800 / columns), image = element("canvas", { width: zoom * columns, height: zoom * rows });
  const pen = image.getContext("2d"), bend = (v) => (scale.Knee ? Math.asinh(v / scale.Knee) : v);
  cells.forEach((row, i) => row.forEach((v, j) => {
    if (v === null) return;
    const t = bend(v) / bend(scale.Max), level = Math.floor((scale.Signed ? (t + 1) / 2 : t) * scale.Levels);
    pen.fillStyle = scale[theme.dark ? "Dark" : "Light"][Math.max(0, Math.min(scale.Levels - 1, level))];
    pen.fillRect(zoom * j, zoom * (Y.Reversed ? i : rows - 1 - i), zoom, zoom);
  }));
  const cell = (v, { Lo, Hi }, count) => Math.floor(((v - Lo) / (Hi - Lo)) * count);
  return {
    type: "custom", data: [[X.Lo, Y.Lo]], clip: true, z: 1,
    renderItem(_, api) {
      const [x0, y0] = api.coord([X.Lo, Y.Lo]), [x1, y1] = api.coord([X.Hi, Y.Hi]);
      return { type: "image", emphasisDisabled: true, style: { image, x: x0, y: Math.min(y0, y1), width: x1 - x0, height: Math.abs(y1 - y0) } };
    },
    tip() {
      const [x, y] = pointer(), v = cells[cell(y, Y, rows)]?.[cell(x, X, columns)];
      const pooled = X.Names?.length > columns ? "near " : "";
      return [`${pooled}(${nameAt(X, +x.toPrecision(3))}, ${nameAt(Y, +y.toPrecision(3))})`, v == null ? "none" : format(v)];
    },
  };
}

function colorBar({ Scale: scale, X, Y }, theme) {
  const renderItem = ({ coordSys: { x, y, width, height } }) => {
    const left = x + width + 10, step = height / scale.Levels;
    const bands = scale[theme.dark ? "Dark" : "Light"].map((fill, i) => (
      { type: "rect", shape: { x: left, y, width: 9, height: height - i * step }, style: { fill } }));
    const labels = scale.Ticks.map((t) => (
      { type: "text", x: left + 13, y: y + height * (1 - t.At), style: { ...theme.text(theme.muted), text: t.Label, verticalAlign: "middle" } }));
    return { type: "group", children: [...bands, ...labels] };
  };
  return { type: "custom", silent: true, data: [[X.Lo, Y.Lo]], renderItem };
}

// Only colours and numbers go into this markup, never a name.
function swatch(s, theme) {
  const { color, opacity, width, type } = penOf(s, theme);
  const marker = markers[s.Shape], dash = dashes(type, width) ?? "none";
  const body = s.Kind === "boxes" || s.Kind === "polygon" ? '<path d="M3 1h12v10H3z"/>'
    : s.Kind === "points" ? "" : `<path d="M0 6h18" stroke="${color}" stroke-width="${Math.min(3, width)}" stroke-dasharray="${dash}"/>`;
  const top = marker ? `<path d="${marker}" ${s.Hollow ? `fill="${theme.paper}" stroke="${color}" stroke-width="1.6"` : ""}/>` : "";
  return `<svg width="18" height="12" fill="${color}" opacity="${opacity}">${body}${top}</svg>`;
}

// The title and legend are HTML, so that they wrap and the keyboard reaches them.
function header(spec, theme, toggle) {
  const named = spec.Series.filter((s, i, all) => s.Name && all.findLastIndex((o) => o.Name === s.Name) === i);
  return [element("b", { textContent: spec.Title }), ...named.map((s) => {
    const button = element("button", { type: "button", innerHTML: swatch(s, theme), ariaPressed: "true", disabled: !toggle });
    button.append(s.Name);
    button.onclick = () => {
      button.ariaPressed = String(button.ariaPressed === "false");
      toggle(s.Name);
    };
    return button;
  })];
}

function optionOf(spec, theme, pointer) {
  const all = spec.Series.map((s, i) => series(s, (spec.Labels ?? []).filter((label) => label.Series === i), spec, theme));
  if (spec.Heat) all.unshift(heat(spec, theme, pointer));
  if (spec.Scale?.Bar) all.push(colorBar(spec, theme));
  return {
    animation: false, grid: margins(spec), series: all, legend: { show: false },
    xAxis: axis(spec.X, spec, theme), yAxis: axis(spec.Y, spec, theme),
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
  const { Narrow: narrow } = spec;
  return !narrow || width > 0.93 * spec.Width ? spec : { ...spec, ...narrow, X: { ...narrow.X, Names: spec.X.Names } };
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
      if (fitted(whole, plot.clientWidth).Width === spec.Width) chart.resize({ width: plot.clientWidth });
      else requestAnimationFrame(() => show(whole));
    }).observe(plot);
    // No event tells of a new theme, or of an output that was cleared. Notebooks
    // also detach outputs that scroll out of view, so the watch is a weak one.
    host.perspectiveWatch = () => host.isConnected && themeOf(host).dark !== theme.dark && draw();
    watch(new WeakRef(host));
  };
  const show = (next) => {
    whole = next;
    host.style.width = whole.Width + "px";
    const width = host.clientWidth || whole.Width;
    spec = fitted(whole, width);
    const size = { width, height: spec.Height - spec.Header };
    head.style.minHeight = spec.Header + "px";
    plot.style.height = size.height + "px";
    plot.ariaLabel = spec.Alt;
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
