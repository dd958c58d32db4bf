import type { SignalName } from "wakefd";

/** Where typed keys end up. */
export interface Foreground {
  write(text: string): void;
  endInput(): void;
  signal(signal: SignalName): void;
}

const SIGNAL_KEYS: Partial<Record<string, SignalName>> = { "\x03": "SIGINT", "\x1a": "SIGTSTP", "\x1c": "SIGQUIT" };
const END_OF_FILE = "\x04";
/** Backspace, Ctrl-H, Ctrl-W and Ctrl-U, with what each takes off the line. */
const ERASE_KEYS: Partial<Record<string, RegExp>> = { "\x7f": /.$/u, "\b": /.$/u, "\x17": /\S*\s*$/, "\x15": /.*/ };

/** What takes two cells of the screen. */
const WIDE = /[\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}]/u;
/** Steps back and blanks a cell. With reverse wrap-around on, it crosses the start of a wrapped row. */
const RUB_OUT = "\x1b[?45h\b\x1b[X";

/** A terminal's line mode: it echoes, lets a line be edited until Enter, and turns some keys into signals. */
export class LineDiscipline {
  readonly #echo: (text: string) => void;
  readonly #foreground: Foreground;
  #line = "";

  constructor(echo: (text: string) => void, foreground: Foreground) {
    this.#echo = echo;
    this.#foreground = foreground;
  }

  type(keys: string): void {
    // Arrows and function keys, which line mode has no use for.
    if (keys.startsWith("\x1b")) return;
    for (const key of keys) this.#press(key);
  }

  #press(key: string): void {
    const signal = SIGNAL_KEYS[key];
    const erasure = ERASE_KEYS[key];
    if (signal) {
      this.#line = "";
      this.#echo(`^${String.fromCharCode(key.charCodeAt(0) + 64)}`);
      this.#foreground.signal(signal);
    } else if (erasure) {
      const kept = this.#line.replace(erasure, "");
      for (const erased of this.#line.slice(kept.length)) this.#echo(RUB_OUT.repeat(WIDE.test(erased) ? 2 : 1));
      this.#line = kept;
    } else if (key === "\r" || key === "\n") {
      this.#echo("\n");
      this.#submit(`${this.#line}\n`);
    } else if (key === END_OF_FILE) {
      if (this.#line) this.#submit(this.#line);
      else this.#foreground.endInput();
    } else if (key >= " " || key === "\t") {
      this.#line += key;
      this.#echo(key === "\t" ? " " : key);
    }
  }

  #submit(text: string): void {
    this.#line = "";
    this.#foreground.write(text);
  }
}
