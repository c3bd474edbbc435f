"use strict";
const element = (id) => document.getElementById(id);
const test = JSON.parse(element("test").textContent);
const phrase = (key) => test.wording[key] || key;
const sound = element("sound");
const PREFIX = `voicewright-${test.code}-`;

// A listener and their answers, just as the saved file has them.
let sitting = null;
let isSaved = true;
let hasStorage = true;
// The question on the screen: its buttons by clip, what is still to hear, and what is playing.
let asked = null;
// A speaker's reference need be heard only once.
const familiar = new Set();

// ---- Keeping answers

function checksum(file) {
  const values = [file.test, file.listener, file.number, file.name, file.group];
  let crc = -1;
  for (const byte of new TextEncoder().encode(values.concat(...file.answers).join("\n"))) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (0xedb88320 & -(crc & 1));
  }
  return ~crc >>> 0;
}

// ASCII survives any mail program and any editor's code page.
function asText(file) {
  const escaped = (character) => "\\u" + character.charCodeAt(0).toString(16).padStart(4, "0");
  return JSON.stringify({ ...file, check: checksum(file) }).replace(/[^ -~]/g, escaped) + "\n";
}

function fromText(text) {
  try {
    const file = JSON.parse(text);
    return file.test === test.code && file.check === checksum(file) ? file : null;
  } catch (error) {
    return null;
  }
}

function withStorage(use) {
  try {
    return use(window.localStorage);
  } catch (error) {
    hasStorage = false;
    complain("no storage");
    return null;
  }
}

function kept() {
  const texts = withStorage((storage) =>
    Object.keys(storage).filter((key) => key.startsWith(PREFIX)).map((key) => storage[key]));
  return (texts || []).map(fromText).filter(Boolean);
}

// Another tab, or this browser since a file was saved, may have come further.
function keep() {
  const stored = kept().find((other) => other.listener === sitting.listener);
  if (stored && stored.answers.length >= sitting.answers.length) sitting = stored;
  withStorage((storage) => storage.setItem(PREFIX + sitting.listener, asText(sitting)));
}

function save() {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([asText(sitting)], { type: "application/json" }));
  link.download = `answers-${sitting.number}-${sitting.listener.slice(0, 6)}.json`;
  document.body.append(link);
  link.click();
  link.remove();
  isSaved = true;
}

// ---- Sound

function play(clips) {
  const [clip, ...later] = clips;
  const bytes = Uint8Array.from(atob(element(`clip-${clip}`).textContent), (c) => c.charCodeAt(0));
  silence();
  URL.revokeObjectURL(sound.src);
  sound.src = URL.createObjectURL(new Blob([bytes], { type: "audio/flac" }));
  Object.assign(asked, { playing: clip, later, plays: asked.plays + 1 });
  asked.players.get(clip).classList.add("playing");
  // A browser that will not start by itself waits for the button.
  sound.play().catch((error) => error.name === "NotAllowedError" && silence());
}

function silence() {
  sound.pause();
  if (!asked) return;
  asked.playing = null;
  asked.players.forEach((button) => button.classList.remove("playing"));
}

function played() {
  if (!asked || !asked.playing) return;
  familiar.add(asked.playing);
  asked.unheard.delete(asked.playing);
  silence();
  if (asked.later.length) play(asked.later);
  update();
}

// ---- Screens

function make(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function complain(key) {
  element("problem").textContent = phrase(key);
  element("problem").hidden = false;
}

function show(id) {
  silence();
  asked = null;
  element("problem").hidden = true;
  if (!hasStorage) complain("no storage");
  for (const section of document.querySelectorAll("section")) section.hidden = section.id !== id;
  window.scrollTo(0, 0);
}

const orderOf = (one) => test.orders[(one.number - 1) % test.orders.length];
const isFinished = () => sitting.answers.length >= orderOf(sitting).length;

function welcome() {
  const earlier = kept();
  if (sitting && !hasStorage) earlier.push(sitting);
  show("welcome");
  element("enrol").reset();
  element("earlier").replaceChildren(...earlier.map((one) => {
    const count = make("bdi", `${one.answers.length} / ${orderOf(one).length}`);
    count.dir = "ltr";
    const button = make("button", `${phrase("resume")}: `, make("bdi", one.name), " · ", count);
    button.className = "primary";
    button.onclick = () => begin(one);
    return button;
  }));
}

function begin(one) {
  sitting = one;
  familiar.clear();
  keep();
  ask();
}

function rest() {
  show("rest");
  element("farewell").textContent = phrase(isFinished() ? "finished" : hasStorage ? "paused" : "title");
  element("resume").hidden = isFinished();
  element("copy").value = asText(sitting);
  element("save").focus();
}

function ask() {
  if (isFinished()) return rest();
  show("trial");
  const order = orderOf(sitting);
  const trial = order[sitting.answers.length];
  const [kind, clips, reference] = test.trials[trial];
  const titles = clips.map((clip, n) => [clip, clips.length > 1 ? `play ${"ab"[n]}` : "play"]);
  if (reference) titles.unshift([reference, "reference"]);
  const players = new Map(titles.map(([clip, key]) => {
    const button = make("button", phrase(key));
    button.onclick = () => play([clip]);
    return [clip, button];
  }));
  const unheard = new Set(players.keys());
  if (kind === "similarity" && familiar.has(reference)) unheard.delete(reference);
  const choices = test.choices[kind];
  asked = { trial, players, unheard, choices, plays: 0, shown: performance.now() };

  element("progress").value = sitting.answers.length / order.length;
  element("count").textContent = `${sitting.answers.length + 1} / ${order.length}`;
  element("question").textContent = phrase(kind);
  element("players").replaceChildren(...players.values());
  element("choices").replaceChildren(...choices.map((value) => {
    const radio = Object.assign(make("input"), { type: "radio", name: "choice", value });
    const score = /\d/.test(value) ? [make("b", value)] : [];
    const choice = make("label", radio, ...score, make("span", phrase(`${kind} ${value}`)));
    choice.className = "choice";
    return choice;
  }));
  element("choices").hidden = !choices.length;
  Object.assign(element("typed"), { hidden: choices.length > 0, value: "" });
  element(choices.length ? "question" : "typed").focus();
  update();
  play([...unheard]);
}

const chosen = () => element("choices").querySelector(":checked");

function update() {
  for (const choice of element("choices").children) {
    choice.classList.toggle("chosen", choice.contains(chosen()));
  }
  element("next").disabled = asked.unheard.size > 0 || (asked.choices.length > 0 && !chosen());
  element("hint").style.visibility = asked.unheard.size ? "visible" : "hidden";
}

// Half of a surrogate pair, as a length limit may leave, is not text.
const textOf = (id) => new TextDecoder().decode(new TextEncoder().encode(element(id).value)).trim();

function answer(event) {
  event.preventDefault();
  if (!asked || element("next").disabled) return;
  const text = asked.choices.length ? chosen().value : textOf("typed");
  sitting.answers.push([asked.trial, text, asked.plays, Math.round(performance.now() - asked.shown)]);
  isSaved = false;
  keep();
  ask();
}

// A phone's keyboard may give the digits of its own script. Each script's ten stand in a row.
function digit(character) {
  const code = character.codePointAt(0);
  let zero = code;
  while (code - zero < 9 && /\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero--;
  return code - zero;
}

function enrol(event) {
  event.preventDefault();
  const random = crypto.getRandomValues(new Uint32Array(3));
  const typed = textOf("number").replace(/\p{Nd}/gu, digit);
  const number = typed ? Number(typed) : 1 + (random[2] % test.orders.length);
  if (!Number.isInteger(number) || number < 1 || number > test.highest) {
    element("number").setCustomValidity(`1 – ${test.highest}`);
    element("number").reportValidity();
    return;
  }
  const listener = [random[0], random[1]].map((n) => n.toString(16).padStart(8, "0")).join("");
  begin({
    content: test.content, format: test.format, test: test.code, listener, number,
    name: textOf("name"), group: textOf("group"), answers: [],
  });
}

async function load() {
  const file = fromText(await element("file").files[0].text());
  element("file").value = "";
  if (file) begin(file);
  else complain("wrong file");
}

function press(event) {
  if (!asked || !asked.choices.length || event.ctrlKey || event.altKey || event.metaKey) return;
  const key = event.key.toLowerCase().replace(/\p{Nd}/gu, digit);
  const radio = [...element("choices").querySelectorAll("input")].find((r) => r.value[0] === key);
  if (radio) {
    radio.click();
    radio.focus();
  }
}

// ---- Start

const count = (pattern) => (phrase("welcome").match(pattern) || []).length;
const isRightToLeft = 2 * count(/[\u0590-\u08ff]/g) > count(/\p{L}/gu);
document.documentElement.dir = isRightToLeft ? "rtl" : "ltr";
if (2 * count(/[a-z]/gi) < count(/\p{L}/gu)) document.body.lang = test.language;
for (const part of document.querySelectorAll("[data-phrase]")) {
  part.textContent = phrase(part.dataset.phrase);
}
Object.assign(element("typed"), { lang: test.language, maxLength: test.longest.answer });
element("name").maxLength = element("group").maxLength = test.longest.name;
element("number").oninput = () => element("number").setCustomValidity("");
element("enrol").onsubmit = enrol;
element("reply").onsubmit = answer;
element("choices").onchange = update;
element("pause").onclick = rest;
element("resume").onclick = ask;
element("another").onclick = welcome;
element("save").onclick = save;
element("copy").onfocus = () => element("copy").select();
element("load").onclick = () => element("file").click();
element("file").onchange = load;
sound.onended = played;
sound.onerror = () => complain("no sound");
document.onkeydown = press;
window.onbeforeunload = (event) => {
  if (!hasStorage && !isSaved) event.preventDefault();
};
welcome();
