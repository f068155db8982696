// Brings to life the views that are not yet alive. Every view carries this
// script, and they share only the loaded library. chart.js and sketch.js come
// before it in the views that need them.
const shared = (window.perspectiveViews ??= { waiting: [] });

async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (c) => c.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).text();
}

// Runs ECharts as a CommonJS module. So it never calls RequireJS's define, and
// leaves any other ECharts on the page alone.
function install(source) {
  const module = { exports: {} };
  new Function("module", "exports", "define", source)(module, module.exports);
  if (!module.exports.init) throw new Error("the script is not ECharts");
  shared.echarts = module.exports;
  shared.waiting.splice(0).forEach((resolve) => resolve());
}

// Waits for ECharts. If it never comes, the images stay.
function library() {
  if (shared.echarts) return Promise.resolve();
  shared.loading ??= fetch(scriptURL, { integrity: scriptHash, referrerPolicy: "no-referrer" })
    .then((response) => response.text())
    .then(install)
    .catch(() => (shared.loading = null));
  return new Promise((resolve) => shared.waiting.push(resolve));
}

async function startChart(host) {
  await library();
  mount(shared.echarts, host)(JSON.parse(await unpack(host.dataset.chart)));
}

async function startSlider(host) {
  const frames = JSON.parse(await unpack(host.dataset.frames));
  const places = [...host.querySelectorAll(".pv-chart")];
  let charts = places.map((place) => (spec) => sketch(place, spec));
  const input = Object.assign(document.createElement("input"), { type: "range", max: frames.length - 1 });
  input.value = host.dataset.start;
  input.ariaLabel = "Iteration";
  input.oninput = () => {
    const frame = frames[input.value];
    input.ariaValueText = host.querySelector(".pv-caption").textContent = frame.Caption;
    charts.forEach((show, i) => show(frame.Charts[i]));
  };
  host.prepend(input);
  await library();
  charts = places.map((place) => mount(shared.echarts, place));
  input.oninput();
}

function startTable(table) {
  const heads = [...table.tHead.rows[0].cells], body = table.tBodies[0];
  heads.forEach((head, column) => {
    const text = (row) => row.cells[column].textContent;
    const number = (row) => Number(text(row).replaceAll("−", "-").replace(/[%†]/g, "") || NaN);
    const blank = (row) => ["", "–"].includes(text(row));
    head.tabIndex = 0;
    head.onkeydown = (event) => event.key === "Enter" && head.click();
    head.onclick = () => {
      const sign = head.ariaSort === "ascending" ? -1 : 1;
      heads.forEach((other) => (other.ariaSort = null));
      head.ariaSort = sign > 0 ? "ascending" : "descending";
      const order = (a, b) => number(a) - number(b) || text(a).localeCompare(text(b), "en", { numeric: true });
      body.append(...[...body.rows].sort((a, b) => blank(a) - blank(b) || sign * order(a, b)));
    };
  });
}

function startAll(root) {
  const each = (selector, start) => root.querySelectorAll(selector).forEach((node) => {
    if (node.perspectiveStarted) return;
    node.perspectiveStarted = true;
    start(node);
  });
  each(".pv-table table", startTable);
  if (typeof mount !== "function") return;
  each("[data-library]", (node) => (shared.loading = unpack(node.dataset.library).then(install)));
  each(".pv-chart[data-chart]", startChart);
  if (typeof sketch === "function") each(".pv-slider[data-frames]", startSlider);
}

// Some notebooks run an output's script away from the output, or before it is on the page.
startAll(document.currentScript?.closest(".pv") ?? document);
setTimeout(() => startAll(document));
