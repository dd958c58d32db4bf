/** Joins the page's controls to the runner. */
import type { SignalName } from "wakefd";
import { Console } from "./console.js";
import { button, byId } from "./dom.js";
import { Editor } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import { onFile } from "./file-drop.js";
import { Monitor } from "./monitor.js";
import { type Program, programOfFile } from "./program.js";
import { Runner } from "./runner.js";
import { showStatus } from "./status.js";
import { toggleTheme } from "./theme.js";

const SIGNALS: readonly SignalName[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1", "SIGSTOP", "SIGCONT", "SIGKILL"];

const virtualTime = byId<HTMLInputElement>("virtual-time");
const words = byId<HTMLInputElement>("arguments");
const revert = byId<HTMLButtonElement>("revert");

const editor = new Editor(byId("editor"), offerRevert);
const terminal = new Console(byId("terminal"));
const monitor = new Monitor();
const runner = new Runner(editor, terminal, monitor);
const tabs = new Map<Program, HTMLButtonElement>();
let selected = EXAMPLES.find(({ fileName }) => `#${fileName}` === location.hash) ?? EXAMPLES[0];

function offerRevert(): void {
  revert.disabled = !editor.isEdited;
}

function start(): void {
  void runner.start(selected, words.value.match(/\S+/g) ?? [], virtualTime.checked);
}

function select(program: Program): void {
  selected = program;
  for (const [other, tab] of tabs) tab.setAttribute("aria-current", String(other === program));
  history.replaceState(null, "", EXAMPLES.includes(program) ? `#${program.fileName}` : "#");
  byId("file-name").textContent = program.fileName;
  byId("hint").textContent = program.hint;
  words.value = program.arguments ?? "";
  editor.show(program);
  offerRevert();
  start();
}

function addTab(program: Program): void {
  const tab = button(program.title, (event) => {
    select(program);
    // So that Ctrl-C works at once. A key keeps its place among the tabs, and a touch raises no keyboard.
    if ((event as PointerEvent).pointerType === "mouse") terminal.focus();
  });
  tabs.set(program, byId("programs").appendChild(tab));
}

async function open(file: File): Promise<void> {
  const program = await programOfFile(file);
  // A module that has been built again replaces the old one. A source may have edits, so it stays.
  for (const [other, tab] of tabs) {
    if (other.fileName !== program.fileName || other.source !== undefined) continue;
    tab.remove();
    tabs.delete(other);
  }
  addTab(program);
  select(program);
}

for (const program of EXAMPLES) addTab(program);
for (const signal of SIGNALS) {
  const control = button(signal.slice("SIG".length), () => runner.signal(signal));
  control.title = `Send ${signal} to the process group`;
  byId("signals").append(control);
}

onFile((file) => open(file).catch(() => showStatus("failed", `${file.name} could not be read`)));
byId("theme").addEventListener("click", toggleTheme);
byId("stop").addEventListener("click", () => runner.stop());
byId("run").addEventListener("click", () => {
  start();
  terminal.focus();
});
revert.addEventListener("click", () => editor.revert());
words.addEventListener("keydown", ({ key }) => key === "Enter" && start());
virtualTime.addEventListener("change", () => {
  monitor.setDefaultZoom(virtualTime.checked);
  start();
});
byId("request").addEventListener("submit", (event) => {
  event.preventDefault();
  void runner.request(byId<HTMLInputElement>("url").value);
});
addEventListener(
  "keydown",
  (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    start();
    terminal.reveal();
  },
  // Ahead of the editor and the terminal, which both have a use for Enter.
  { capture: true },
);

select(selected);
