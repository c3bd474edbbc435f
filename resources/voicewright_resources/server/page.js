// The page of `voicewright serve`. Names, credits and messages are only ever set as text.
const byId = (id) => document.getElementById(id);
const [text, audio] = [byId("text"), byId("audio")];
const UNREACHABLE = "The server does not answer. Start it again, and then reload this page.";
let voices = [];
let longestInput = 0;
let request = new AbortController();

function show({ status = "", problem = "" } = {}) {
  byId("status").textContent = status;
  byId("problem").textContent = problem;
  byId("problem").hidden = !problem;
}

function chooseVoice() {
  const voice = voices[byId("voice").selectedIndex];
  document.title = byId("title").textContent = voice.name;
  byId("credits").textContent = voice.credits;
  text.lang = voice.language;
  text.dir = voice.direction === "rtl" ? "rtl" : "auto";
}

function stop() {
  request.abort();
  audio.pause();
  show();
}

// A streamed WAV states no length, and a saved one should.
function completeWav(buffer) {
  const header = new DataView(buffer);
  header.setUint32(4, buffer.byteLength - 8, true);
  header.setUint32(40, buffer.byteLength - 44, true);
  return new Blob([buffer], { type: "audio/wav" });
}

async function speak() {
  stop();
  byId("result").hidden = true;
  const { signal } = (request = new AbortController());
  const length = [...text.value].length;
  if (length > longestInput) {
    const problem = `The text has ${length} characters, and the limit is ${longestInput}.`;
    return show({ problem: `${problem} Speak it in parts.` });
  }
  show({ status: "Making the speech…" });
  try {
    const response = await fetch("v1/audio/speech", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({
        input: text.value,
        voice: byId("voice").value,
        speed: Number(byId("speed").value),
        response_format: "wav",
      }),
      signal,
    });
    if (!response.ok) return show({ problem: (await response.json()).error.message });
    const wav = completeWav(await response.arrayBuffer());
    URL.revokeObjectURL(audio.src);
    audio.src = byId("save").href = URL.createObjectURL(wav);
    const warnings = decodeURIComponent(response.headers.get("Voicewright-Warnings") ?? "");
    byId("warnings").textContent = warnings;
    byId("warned").hidden = !warnings;
    byId("result").hidden = false;
    show();
  } catch {
    return signal.aborted || show({ problem: UNREACHABLE });
  }
  // A phone may allow playing only from the player's own button.
  audio.play().catch(() => audio.focus());
}

byId("voice").addEventListener("change", chooseVoice);
byId("stop").addEventListener("click", stop);
byId("form").addEventListener("submit", (event) => {
  event.preventDefault();
  speak();
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") stop();
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) byId("speak").click();
});

try {
  ({ voices, longest_input: longestInput } = await (await fetch("v1/audio/voices")).json());
  byId("voice").append(...voices.map((voice) => new Option(voice.name, voice.id)));
  byId("choice").hidden = voices.length < 2;
  chooseVoice();
  byId("speak").disabled = false;
} catch {
  show({ problem: UNREACHABLE });
}
