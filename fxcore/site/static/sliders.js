// Draws the figures that the reader moves. All numbers come with the page; nothing is computed here.

function element(tag, parent, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function addSlider(parent, slider) {
  const label = element("label", parent);
  element("span", label, { textContent: slider.label });
  const input = element("input", label, { type: "range", min: 0, max: slider.values.length - 1, step: 1 });
  input.value = slider.start;
  const shown = element("span", label, { ariaHidden: "true" });
  return () => {
    input.ariaValueText = shown.textContent = slider.shown[input.value];
    return Number(input.value);
  };
}

function draw(chart, data, frame, position, range) {
  const x = data.sliders[0].values;
  const policies = [...new Set(data.frames.flatMap((each) => each.bands.map((band) => band[2])))];
  const traces = [
    { x, y: frame.profit, name: "Best plan", mode: "lines", line: { color: "#222222", width: 2.5 } },
    { x, y: frame.benchmark, name: "No recourse", mode: "lines", line: { color: "#555555", dash: "dash" } },
    {
      x: [x[position]], y: [frame.profit[position]], mode: "markers", showlegend: false, cliponaxis: false,
      marker: { color: "#222222", size: 13, line: { color: "white", width: 2 } },
    },
    ...policies.map((name) => ({
      x: [null], y: [null], name: name[0].toUpperCase() + name.slice(1), mode: "markers",
      marker: { color: data.colours[name], size: 14, symbol: "square", line: { color: "#8c8c8c", width: 1 } },
    })),
  ];
  const shapes = frame.bands.map(([x0, x1, name]) => ({
    type: "rect", x0, x1, yref: "paper", y0: 0, y1: 1, layer: "below",
    fillcolor: data.colours[name], line: { width: 1, color: "#8c8c8c" },
  }));
  const axis = { showgrid: false, zeroline: false, ticks: "outside", automargin: true };
  const layout = {
    shapes, height: 440, margin: { t: 10, r: 15, b: 45, l: 60 }, font: { size: 13, color: "#222222" },
    xaxis: { ...axis, title: { text: data.sliders[0].label }, range: [x[0], x.at(-1)] },
    yaxis: { ...axis, title: { text: "Expected profit" }, tickformat: ",~r", range },
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" },
  };
  Plotly.react(chart, traces, layout, { staticPlot: true, responsive: true });
}

function start(explorer) {
  const data = JSON.parse(explorer.querySelector("script").textContent);
  const still = explorer.closest(".cell_output").querySelector(".fxcore-figure");
  const controls = element("div", explorer, { className: "controls" });
  const readers = data.sliders.map((slider) => addSlider(controls, slider));
  const chart = element("div", explorer, { className: "chart", role: "img", ariaLabel: still.querySelector("img").alt });
  const readout = element("dl", element("div", explorer, { ariaLive: "polite" }));
  // One scale for all frames, so that a change in profit shows as movement.
  const top = Math.max(...data.frames.flatMap((frame) => frame.profit)) || 1;
  const bottom = Math.max(Math.min(0, ...data.frames.flatMap((frame) => frame.benchmark)), -0.3 * top);

  function update() {
    const [position, row] = readers.map((read) => read());
    draw(chart, data, data.frames[row], position, [bottom, 1.05 * top]);
    readout.replaceChildren();
    for (const [name, value] of Object.entries(data.frames[row].readouts[position])) {
      element("dt", readout, { textContent: name });
      element("dd", readout, { textContent: value });
    }
  }
  controls.addEventListener("input", update);
  update();
  still.firstElementChild.classList.add("fxcore-print-only");
  still.prepend(explorer);
}

document.querySelectorAll(".fxcore-explorer").forEach(start);
