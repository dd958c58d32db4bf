import { FitAddon } from "@xterm/addon-fit";
import { Terminal } from "@xterm/xterm";
import { type Foreground, LineDiscipline } from "./line-discipline.js";
import { watchPalette } from "./theme.js";

const STYLES = { note: "90", warning: "33", error: "31", plain: "0" };
const FULL_RESET = "\x1bc";

/** The terminal: what a guest prints and what the playground has to say, and the keyboard. */
export class Console {
  readonly #terminal: Terminal;
  #discipline: LineDiscipline | undefined;
  #isAtLineStart = true;

  constructor(parent: HTMLElement) {
    const { fontFamily } = getComputedStyle(parent);
    const terminal = new Terminal({ convertEol: true, fontFamily, fontSize: 12.5, lineHeight: 1.2, scrollback: 5000 });
    const fit = new FitAddon();
    this.#terminal = terminal;
    terminal.loadAddon(fit);
    terminal.open(parent);
    fit.fit();
    new ResizeObserver(() => fit.fit()).observe(parent);
    // Tab must move the focus on, and Ctrl-V must paste.
    terminal.attachCustomKeyEventHandler(({ key, ctrlKey }) => key !== "Tab" && !(ctrlKey && key === "v"));
    terminal.onData((keys) => this.#discipline?.type(keys));
    watchPalette(({ panel, text, muted, accent, selection, queued, danger }) => {
      const ansi = { brightBlack: muted, red: danger, green: accent, yellow: queued };
      const ground = { background: panel, foreground: text, cursor: accent, selectionBackground: selection };
      terminal.options.theme = { ...ground, ...ansi };
    });
  }

  get size(): { rows: number; columns: number } {
    return { rows: this.#terminal.rows, columns: this.#terminal.cols };
  }

  /** Sends the keyboard to a program, or to none. */
  attach(foreground: Foreground | undefined): void {
    this.#discipline = foreground && new LineDiscipline((text) => void this.write(text), foreground);
  }

  /** Resolves once it is on the screen, which holds back a guest that prints without end. */
  write(output: Uint8Array | string): Promise<void> {
    const last = output.at(-1);
    this.#isAtLineStart = last === "\n" || last === 0x0a;
    return new Promise((resolve) => this.#terminal.write(output, resolve));
  }

  /** Prints lines of the playground's own. They may quote a guest, so control characters are dropped. */
  say(style: keyof typeof STYLES, text: string): Promise<void> {
    const printable = text.trimEnd().replace(/[^\P{Cc}\n\t]/gu, "");
    return this.write(`${this.#isAtLineStart ? "" : "\n"}\x1b[0;${STYLES[style]}m${printable}\x1b[0m\n`);
  }

  /** In order with what has been written, unlike the terminal's own `reset`. */
  clear(): void {
    void this.write(FULL_RESET);
    this.#isAtLineStart = true;
  }

  scrollToTop(): void {
    this.#terminal.scrollToTop();
  }

  /** On a narrow screen it is far from the editor. */
  reveal(): void {
    this.#terminal.element?.closest("section")?.scrollIntoView({ block: "nearest" });
  }

  focus(): void {
    this.#terminal.focus();
  }
}
