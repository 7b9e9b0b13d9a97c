// Shows Python's scenes over Python's picture, plays its films, and reports where the handles go.
// It knows none of the subject's mathematics. canvas.py puts paint.js before it.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const DEGREES_A_PIXEL = 0.5;
const STILLS = 4; // that stand for a film, a second each, for a reader who asks for reduced motion

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElement(tag);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return parent.appendChild(element);
}

const filledIn = (layers, before) =>
  layers.map((layer, i) => (layer ? { ...layer, parts: filledIn(layer.parts, before[i]?.parts ?? []) } : before[i]));

// The frames to show, each with all its layers.
function unreel(film) {
  let last = [];
  const frames = film.map((frame) => ({ ...frame, layers: (last = filledIn(frame.layers, last)) }));
  if (!matchMedia("(prefers-reduced-motion: reduce)").matches) return frames;
  const every = Math.ceil(frames.length / STILLS);
  return frames.filter((frame, i) => frame.state && i % every === 0).map((frame) => ({ ...frame, seconds: 1 }));
}

function render({ model, el }) {
  const root = add(el, "div", { class: "relkit-canvas tex2jax_ignore mathjax_ignore" });
  const warning = add(root, "div", { class: "relkit-warning", role: "note" });
  const headline = add(root, "div", { class: "relkit-headline", role: "status" });
  const stage = add(root, "div", { class: "relkit-stage" });
  const picture = add(stage, "img", { alt: model.get("description"), draggable: false });
  const overlay = add(stage, "canvas", { "aria-hidden": true });
  const badge = add(stage, "div", { class: "relkit-busy" });
  const pause = add(stage, "button", { class: "relkit-pause", "data-lm-suppress-shortcuts": true }, "Pause");
  const readout = add(root, "div", { class: "relkit-readout", role: "status" });
  const alert = add(root, "div", { class: "relkit-error", role: "alert" });
  const grips = new Map();
  let inFlight = null, waiting = null; // requests
  let shown = null, view = null, due = false; // the frame, its angles while it is turned, and whether to repaint
  let film = [], timer = null, played = model.get("frame").number;

  const solid = () => shown.layers.find((layer) => layer.kind === "Solid");
  const snapping = () => timer !== null && !shown.state; // a short film, which runs to its end

  // One request at a time. While it is away, a newer one replaces the one that waits.
  function request(move = waiting) {
    waiting = move;
    if (move && !inFlight && !snapping()) {
      inFlight = Math.random().toString(36);
      waiting = null;
      model.send({ ...move, token: inFlight });
    }
    showStatus();
  }

  function showStatus() {
    root.classList.toggle("relkit-working", Boolean(inFlight || waiting || model.get("busy")));
    root.classList.toggle("relkit-playing", timer !== null);
    for (const region of [headline, readout]) region.ariaBusy = timer !== null;
    pause.hidden = timer === null || snapping();
    badge.textContent = `${model.get("busy") || "working"}…`;
    warning.textContent = model.get("warning");
    alert.textContent = model.get("error");
  }

  function place(grip, x, y) {
    const { width, height, panels } = model.get("backdrop");
    const [left, top, wide, high] = panels[grip.handle.panel];
    grip.at = [clamp(x, left, left + wide), clamp(y, top, top + high)];
    const box = grip.handle.turn ? { left, top, width: wide, height: high } : { left: grip.at[0], top: grip.at[1] };
    for (const [side, value] of Object.entries(box)) {
      grip.style[side] = `${(100 * value) / (side === "left" || side === "width" ? width : height)}%`;
    }
  }

  function turn(dx, dy, last) {
    const { azimuth, elevation } = view ?? solid();
    view = {
      azimuth: ((((azimuth - DEGREES_A_PIXEL * dx + 180) % 360) + 360) % 360) - 180,
      elevation: clamp(elevation + DEGREES_A_PIXEL * dy, -89, 89),
    };
    if (last) request({ state: view });
    repaint();
  }

  function makeGrip({ name, label, turn: turns }) {
    const hint = `${label}: drag, or use the arrow keys`;
    const attributes = { tabindex: 0, role: "application", "aria-label": hint, title: hint };
    // The last attribute keeps JupyterLab's own shortcuts, such as the arrows, away from the handle.
    const grip = add(stage, "div", { ...attributes, class: turns ? "relkit-turn" : "relkit-handle", "data-lm-suppress-shortcuts": true });
    const move = (x, y, [fromX, fromY], last) => {
      stop();
      if (turns) return turn(x - fromX, y - fromY, last);
      place(grip, x, y);
      if (last || !grip.handle.on_release) request({ name, x: grip.at[0], y: grip.at[1], panel: grip.handle.panel });
    };
    const pointer = (event) => {
      const box = picture.getBoundingClientRect(), scale = model.get("backdrop").width / box.width;
      return [(event.clientX - box.left) * scale, (event.clientY - box.top) * scale];
    };
    const follow = (event) => {
      if (!grip.held) return;
      const from = grip.held, to = event.type === "pointercancel" ? from : pointer(event);
      grip.held = event.type === "pointermove" ? to : null;
      move(...to, from, !grip.held);
    };
    grip.onpointerdown = (event) => {
      grip.setPointerCapture(event.pointerId);
      grip.held = pointer(event);
    };
    grip.onpointermove = grip.onpointerup = grip.onpointercancel = follow;
    grip.onmousedown = (event) => {
      event.preventDefault(); // no text selection, and the notebook does not take the focus
      event.stopPropagation();
      grip.focus({ preventScroll: true });
    };
    grip.onkeydown = (event) => {
      if (!ARROWS[event.key]) return;
      event.preventDefault();
      event.stopPropagation();
      const [dx, dy] = ARROWS[event.key], step = event.shiftKey ? 20 : 4;
      move(grip.at[0] + step * dx, grip.at[1] + step * dy, grip.at, true);
    };
    return grips.set(name, grip).get(name);
  }

  function placeGrips() {
    const body = solid(), { panels } = model.get("backdrop");
    for (const [name, grip] of grips) grip.hidden = !shown.handles.some((handle) => handle.name === name);
    for (const handle of shown.handles) {
      const grip = grips.get(handle.name) ?? makeGrip(handle);
      grip.handle = handle;
      let at = handle.xy;
      if (at.length === 3) {
        const project = projection(body, view ?? body, panels[handle.panel]);
        at = project(...at.map((value, i) => value - floats(body.xy)[i]));
      }
      if (handle.turn || view || !grip.at || !(grip.held || inFlight || waiting)) place(grip, ...at);
    }
  }

  // However many events come between two frames of the screen, it paints once.
  function repaint() {
    if (due) return;
    due = true;
    requestAnimationFrame(() => {
      due = false;
      paint(overlay, model.get("backdrop"), shown.layers, view);
      placeGrips();
    });
  }

  function show(frame) {
    shown = frame;
    headline.replaceChildren();
    for (const [name, value, color] of frame.large) {
      const item = add(headline, "div", { style: `border-color: ${color}` });
      add(item, "span", {}, name);
      add(item, "b", value.length > 12 ? { class: "relkit-words" } : {}, value);
    }
    readout.replaceChildren();
    for (const [name, value] of frame.small) add(add(readout, "span", {}, `${name} = `), "b", {}, value);
    add(readout, "p", {}, frame.note);
    repaint();
  }

  function advance() {
    const frame = film.shift();
    timer = frame ? setTimeout(advance, 1000 * frame.seconds) : null;
    show(frame ?? model.get("frame"));
    request();
  }

  function stop() {
    if (timer === null || snapping()) return;
    clearTimeout(timer);
    [film, timer] = [[], null];
    request({ state: shown.state });
  }
  pause.onclick = stop;

  function onBackdrop() {
    const { png, width, height } = model.get("backdrop");
    picture.src = `data:image/png;base64,${png}`;
    root.style.maxWidth = `${width}px`;
    stage.style.aspectRatio = `${width} / ${height}`;
    clearTimeout(timer);
    [film, timer] = [[], null];
    show(model.get("frame"));
  }

  function onFrame() {
    const frame = model.get("frame"), fresh = frame.number !== played;
    played = frame.number;
    if (!fresh && snapping()) return; // the film goes on, and ends in this frame
    clearTimeout(timer);
    film = fresh ? unreel(frame.film) : [];
    advance();
  }

  function onAnswer() {
    if (model.get("answered") !== inFlight) return;
    inFlight = null;
    if (!waiting && !grips.get("turn")?.held) view = null;
    request();
    placeGrips();
  }

  const listeners = { backdrop: onBackdrop, frame: onFrame, answered: onAnswer, busy: showStatus, warning: showStatus, error: showStatus };
  for (const [trait, listener] of Object.entries(listeners)) model.on(`change:${trait}`, listener);
  onBackdrop();
  showStatus();
  const resizing = new ResizeObserver(repaint);
  resizing.observe(stage);
  return () => {
    clearTimeout(timer);
    resizing.disconnect();
    for (const [trait, listener] of Object.entries(listeners)) model.off(`change:${trait}`, listener);
  };
}

export default { render };
