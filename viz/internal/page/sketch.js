// Draws a slider's frames as plain SVG, so that the slider works where ECharts
// never loads. It knows lines, points, boxes and levels, on linear axes.
function sketch(host, spec) {
  const theme = themeOf(host), { X, Y } = spec, grid = margins(spec), height = spec.Height - spec.Header;
  const node = (tag, attributes, ...children) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const name in attributes) made.setAttribute(name, attributes[name]);
    made.append(...children);
    return made;
  };
  const text = (content, x, y, anchor, angle = 0) => node("text", {
    transform: `translate(${x},${y}) rotate(${-angle})`, fill: theme.muted, "text-anchor": anchor, "dominant-baseline": "middle",
  }, content ?? "");
  const [left, right, top, bottom] = [grid.left, spec.Width - grid.right, grid.top, height - grid.bottom];
  const across = (v) => left + ((v - X.Lo) / (X.Hi - X.Lo)) * (right - left);
  const up = (v) => bottom - ((v - Y.Lo) / (Y.Hi - Y.Lo)) * (bottom - top);

  const marks = spec.Series.flatMap((s) => {
    const { color, opacity, width, type } = penOf(s, theme);
    const at = s.X.map((x, i) => [across(x), up(s.Y[i])]);
    const pen = { fill: "none", stroke: color, opacity, "stroke-width": width, "stroke-dasharray": dashes(type, width)?.join() ?? "none" };
    const corner = ([x, y], i) => (i % 2 ? `H${x}V${y}H${at[i - 1][0]}z` : `M${x},${y}`);
    const body = {
      line: () => node("path", { ...pen, d: "M" + at.join("L") }),
      level: () => node("path", { ...pen, d: `M${left},${at[0][1]}H${right}` }),
      boxes: () => node("path", { fill: color, opacity, d: at.map(corner).join("") }),
    }[s.Kind]?.();
    const points = s.Shape ? at.map(([x, y]) => node("path", {
      fill: color, d: markers[s.Shape], transform: `translate(${x},${y}) scale(${s.Size / 8}) translate(-9,-6)`,
    })) : [];
    return body ? [body, ...points] : points;
  });
  const slant = X.Slanted ? 60 : 0, area = { x: left, y: top, width: right - left, height: bottom - top };
  const picture = node("svg", { viewBox: `0 0 ${spec.Width} ${height}`, role: "img", "aria-label": spec.Alt, style: "display:block;font:11px Arial,sans-serif" },
    ...(Y.Ticks ?? []).flatMap((t) => [node("path", { d: `M${left},${up(t.At)}H${right}`, stroke: theme.line }), text(t.Label, left - 6, up(t.At), "end")]),
    ...(X.Ticks ?? []).map((t) => text(t.Label, across(t.At), bottom + (slant ? 7 : 12), slant ? "end" : "middle", slant)),
    node("path", { d: `M${left},${bottom}H${right}`, stroke: "#8c959f" }),
    text(X.Label, (left + right) / 2, height - 14, "middle"), text(Y.Label, 15, (top + bottom) / 2, "middle", 90),
    node("svg", { ...area, viewBox: Object.values(area).join(" ") }, ...marks));
  const head = element("div", { className: "pv-head" });
  head.append(...header(spec, theme));
  head.style.minHeight = spec.Header + "px";
  host.style.width = spec.Width + "px";
  host.replaceChildren(head, picture);
}
