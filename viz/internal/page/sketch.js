// Draws a slider's frames as plain SVG, so that the slider works where ECharts
// never loads. It knows lines, points, boxes and levels, on linear axes.
function sketch(host, spec) {
  const theme = themeOf(host), { grid, xAxis, yAxis, series } = spec.option, height = spec.height - spec.header;
  const node = (tag, attributes, ...children) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const name in attributes) made.setAttribute(name, attributes[name]);
    made.append(...children);
    return made;
  };
  const text = (content, x, y, anchor, angle = 0) => node("text", {
    transform: `translate(${x},${y}) rotate(${-angle})`, fill: theme.muted, "text-anchor": anchor, "dominant-baseline": "middle",
  }, content ?? "");
  const [left, right, top, bottom] = [+grid.left, spec.width - grid.right, +grid.top, height - grid.bottom];
  const across = (v) => left + ((v - xAxis.min) / (xAxis.max - xAxis.min)) * (right - left);
  const up = (v) => bottom - ((v - yAxis.min) / (yAxis.max - yAxis.min)) * (bottom - top);

  const marks = series.flatMap((s) => {
    const color = theme.color(s.itemStyle.color), { opacity, width, type } = s.lineStyle;
    const at = s.xs.map((x, i) => [across(x), up(s.ys[i])]);
    const pen = { fill: "none", stroke: color, opacity, "stroke-width": width, "stroke-dasharray": dashes(type, width)?.join() ?? "none" };
    const corner = ([x, y], i) => (i % 2 ? `H${x}V${y}H${at[i - 1][0]}z` : `M${x},${y}`);
    const body = {
      line: () => node("path", { ...pen, d: "M" + at.join("L") }),
      level: () => node("path", { ...pen, d: `M${left},${at[0][1]}H${right}` }),
      boxes: () => node("path", { fill: color, opacity, d: at.map(corner).join("") }),
    }[s.kind]?.();
    const points = s.symbol ? at.map(([x, y]) => node("path", {
      fill: color, d: markers[s.symbol], transform: `translate(${x},${y}) scale(${s.symbolSize / 8}) translate(-9,-6)`,
    })) : [];
    return body ? [body, ...points] : points;
  });
  const slant = xAxis.axisLabel.rotate, area = { x: left, y: top, width: right - left, height: bottom - top };
  const picture = node("svg", { viewBox: `0 0 ${spec.width} ${height}`, role: "img", "aria-label": spec.alt, style: "display:block;font:11px Arial,sans-serif" },
    ...spec.y.ticks.flatMap((t) => [node("path", { d: `M${left},${up(t.at)}H${right}`, stroke: theme.line }), text(t.label, left - 6, up(t.at), "end")]),
    ...spec.x.ticks.map((t) => text(t.label, across(t.at), bottom + (slant ? 7 : 12), slant ? "end" : "middle", slant)),
    node("path", { d: `M${left},${bottom}H${right}`, stroke: "#8c959f" }),
    text(xAxis.name, (left + right) / 2, height - 14, "middle"), text(yAxis.name, 15, (top + bottom) / 2, "middle", 90),
    node("svg", { ...area, viewBox: Object.values(area).join(" ") }, ...marks));
  const head = element("div", { className: "pv-head" });
  head.append(...header(spec, theme));
  head.style.minHeight = spec.header + "px";
  host.style.width = spec.width + "px";
  host.replaceChildren(head, picture);
}
