// Plays the screens that page.go has packed into the page.

const element = id => document.getElementById(id);
const slider = element("slider"), speed = element("speed"), svg = document.querySelector("#screen svg");

async function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), character => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

const data = await unpack(element("data").textContent);
const lastFrame = data.frames.length - 1;
const incumbents = [...data.frames.keys()].filter(frame => data.frames[frame].incumbent);
const state = {
  frame: 0,
  view: data.view,
  playing: false,
  large: undefined, // until the user chooses, it depends on the window
  light: matchMedia("(prefers-color-scheme: light)").matches,
};
let shownLayout, shownRows, timer;

// isLarge reports whether to show the layout with the fewest cells, and so the largest text.
function isLarge() {
  const minScale = 0.7, {width, height} = data.layouts.at(-1);
  return state.large ?? Math.min(innerWidth / width, innerHeight / height) < minScale;
}

const previousIncumbent = () => incumbents.findLast(frame => frame < state.frame);
const nextIncumbent = () => incumbents.find(frame => frame > state.frame);

function drawScreen() {
  const layout = data.layouts.at(isLarge() ? 0 : -1), rows = layout.screens[state.frame][state.view];
  if (layout !== shownLayout) {
    svg.setAttribute("viewBox", `0 0 ${layout.width} ${layout.height}`);
    const group = y => `<g transform="translate(${data.margin} ${data.margin + y * data.rowHeight})"/>`;
    svg.innerHTML = [...rows.keys()].map(group).join("");
    shownRows = [];
  }
  rows.forEach((row, y) => {
    if (row !== shownRows[y]) svg.children[y].innerHTML = data.rows[row]; // the writer has escaped its text
  });
  [shownLayout, shownRows] = [layout, rows];
}

function drawControls() {
  slider.value = state.frame;
  slider.setAttribute("aria-valuetext", data.frames[state.frame].clock);
  element("counter").textContent = `${state.frame + 1} / ${lastFrame + 1}`;
  element("play").textContent = state.playing ? "Pause" : "Play";
  element("previous").disabled = previousIncumbent() === undefined;
  element("next").disabled = nextIncumbent() === undefined;
  element("large").setAttribute("aria-pressed", isLarge());
  element("light").setAttribute("aria-pressed", state.light);
  viewButtons.forEach((button, view) => button.setAttribute("aria-pressed", view === state.view));
  document.documentElement.className = state.light ? "light" : "dark";
}

function update(changes) {
  Object.assign(state, changes);
  state.playing &&= state.frame < lastFrame;
  drawScreen();
  drawControls();
  if ("playing" in changes) scheduleFrame();
}

// scheduleFrame skips frames where they are due faster than a display shows them.
function scheduleFrame() {
  clearTimeout(timer);
  if (!state.playing) return;
  const minDelay = 30, delay = data.interval / speed.value, step = Math.ceil(minDelay / delay);
  timer = setTimeout(() => update({frame: Math.min(state.frame + step, lastFrame), playing: true}), step * delay);
}

function seek(frame = state.frame) {
  update({frame: Math.max(0, Math.min(frame, lastFrame)), playing: false});
}

function changeSpeed(steps) {
  speed.selectedIndex = Math.max(0, Math.min(speed.selectedIndex + steps, speed.length - 1));
  scheduleFrame();
}

const buttons = {
  play: () => update({playing: !state.playing, frame: state.frame === lastFrame ? 0 : state.frame}),
  previous: () => seek(previousIncumbent()),
  next: () => seek(nextIncumbent()),
  large: () => update({large: !isLarge()}),
  light: () => update({light: !state.light}),
  full: () => document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen(),
};

const keys = {
  " ": buttons.play, p: buttons.previous, n: buttons.next, z: buttons.large, t: buttons.light, f: buttons.full,
  "+": () => changeSpeed(1), "=": () => changeSpeed(1), "-": () => changeSpeed(-1),
  ArrowLeft: () => seek(state.frame - 1), ArrowRight: () => seek(state.frame + 1),
  PageUp: () => seek(state.frame - 10), PageDown: () => seek(state.frame + 10),
  Home: () => seek(0), End: () => seek(lastFrame),
};

function add(parent, tag, properties) {
  return element(parent).appendChild(Object.assign(document.createElement(tag), properties));
}

const viewButtons = data.views.map((name, view) => {
  keys[view + 1] = () => update({view});
  return add("views", "button", {textContent: name, title: view + 1, onclick: keys[view + 1]});
});

for (const frame of incumbents) {
  const {incumbent, clock} = data.frames[frame];
  const mark = add("marks", "i", {className: "mark", title: `${incumbent} at ${clock}`, onclick: () => seek(frame)});
  mark.style.left = `${100 * frame / Math.max(lastFrame, 1)}%`;
}

for (const [id, action] of Object.entries(buttons)) element(id).onclick = action;
slider.max = lastFrame;
slider.oninput = () => seek(slider.valueAsNumber);
speed.onchange = scheduleFrame;
window.onresize = () => update({});

// The dashboard's own tabs are the first thing that a reader clicks.
svg.onclick = ({target}) => {
  const view = data.views.indexOf(target.textContent);
  if (view >= 0) update({view});
};

document.onkeydown = event => {
  if (event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(keys, event.key)) return;
  event.preventDefault();
  keys[event.key]();
};

// Firefox presses the focused button when Space is released, whatever became of the key going down.
document.onkeyup = event => {
  if (event.key === " ") event.preventDefault();
};

element("large").hidden = data.layouts.length === 1;
element("full").hidden = !document.fullscreenEnabled;
element("notice").hidden = true;
element("controls").hidden = false;
update({playing: !matchMedia("(prefers-reduced-motion)").matches});
