"use strict";

const NARROW_PX = 600;
const PRINTED_PX = 680;

function unpacked(id) {
  const bytes = Uint8Array.from(atob(document.getElementById(id).textContent), (sign) => sign.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

// A long feeder fits a phone only when it runs downwards.
function turned(trace) {
  const text = trace.text && trace.text.map((label) => "  " + label);
  const beside = trace.marker?.symbol === "circle" && { text, textposition: "middle right" };
  return { ...trace, x: trace.y, y: trace.x.map((x) => x && -x), ...beside };
}

function draw(element, figure, width) {
  let { data, layout, height, upright } = structuredClone(figure);
  const narrow = width < NARROW_PX;
  if (narrow && upright) [data, height] = [data.map(turned), upright];
  if (narrow && layout.yaxis.scaleanchor) height = Math.min(height, width + 90);
  const bar = data.find((trace) => trace.marker?.colorbar)?.marker.colorbar;
  if (narrow && bar) {
    Object.assign(bar, { orientation: "h", yref: "container", y: 0, yanchor: "bottom" });
    Object.assign(bar, { len: 300, nticks: 4 }); // Its title takes a third of that.
    height += 60;
  }
  element.style.height = height + "px";
  const touch = matchMedia("(pointer: coarse)").matches; // There a drag must scroll the page.
  Object.assign(layout, { width, height, dragmode: touch ? false : "zoom" });
  return Plotly.react(element, data, layout, { displayModeBar: false, showTips: false });
}

async function start() {
  const [library, figures] = await Promise.all([unpacked("library"), unpacked("figures").then(JSON.parse)]);
  document.head.append(Object.assign(document.createElement("script"), { textContent: library }));
  const charts = [...document.querySelectorAll(".chart")];
  const drawAll = (width) => charts.map((chart) => draw(chart, figures[chart.id], width || chart.clientWidth));
  await Promise.all(drawAll());

  for (const button of document.querySelectorAll("button[data-format]")) {
    const chart = button.closest("figure").querySelector(".chart");
    const format = button.dataset.format;
    button.onclick = () => Plotly.downloadImage(chart, { format, filename: chart.id, scale: format === "png" ? 3 : 1 });
  }
  let drawnAt = innerWidth, timer;
  addEventListener("resize", () => {
    clearTimeout(timer);
    if (innerWidth !== drawnAt) timer = setTimeout(() => { drawnAt = innerWidth; drawAll(); }, 150);
  });
  addEventListener("beforeprint", () => {
    for (const rows of document.querySelectorAll(".table details")) rows.open = true;
    drawAll(PRINTED_PX);
  });
  addEventListener("afterprint", () => drawAll());
  document.body.dataset.drawn = charts.length;
}

start();
