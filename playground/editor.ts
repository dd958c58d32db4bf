import { cpp } from "@codemirror/lang-cpp";
import { syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { classHighlighter } from "@lezer/highlight";
import { basicSetup, EditorView } from "codemirror";
import type { Program } from "./program.js";

const DIAGNOSTIC = /^(.+?):(\d+):(\d+): (?:fatal )?(error|warning): (.*)$/gm;
const NO_SOURCE = "/* This program came as a module, with no source. */\n";

/** An edited example is kept under its file name for as long as the tab is open, so that a reload loses nothing. */
function storage(): Storage | undefined {
  try {
    return sessionStorage;
  } catch {
    // The user has forbidden it.
    return undefined;
  }
}

const isExample = ({ source, module }: Program): boolean => source !== undefined && module !== undefined;

/** Shows one program's source at a time, and keeps the edits and history of each. */
export class Editor {
  readonly #view: EditorView;
  readonly #drafts = new Map<Program, EditorState>();
  readonly #onEdit: () => void;
  #program: Program | undefined;

  constructor(parent: HTMLElement, onEdit: () => void) {
    this.#view = new EditorView({ parent });
    this.#onEdit = onEdit;
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  get isEdited(): boolean {
    return this.text !== (this.#program?.source ?? NO_SOURCE);
  }

  show(program: Program): void {
    if (this.#program) this.#drafts.set(this.#program, this.#view.state);
    this.#program = program;
    this.#view.setState(this.#drafts.get(program) ?? this.#stateOf(program));
    this.#view.scrollDOM.scrollTo(0, 0);
  }

  /** An edit like any other, so it can be undone. */
  revert(): void {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert: this.#program?.source } });
    this.mark("");
  }

  /** Underlines what the compiler complained of, and scrolls to its first error. */
  mark(compilerOutput: string): void {
    const { state } = this.#view;
    const diagnostics: Diagnostic[] = [];
    for (const [, file, row, column, severity, message] of compilerOutput.matchAll(DIAGNOSTIC)) {
      if (file !== this.#program?.fileName || Number(row) > state.doc.lines) continue;
      const line = state.doc.line(Math.max(1, Number(row)));
      const from = Math.min(line.from + Number(column) - 1, line.to);
      diagnostics.push({ from, to: state.wordAt(from)?.to ?? from, severity: severity as "error", message });
    }
    const firstError = diagnostics.find(({ severity }) => severity === "error");
    this.#view.dispatch(setDiagnostics(state, diagnostics));
    if (firstError) this.#view.dispatch({ effects: EditorView.scrollIntoView(firstError.from, { y: "center" }) });
  }

  #edited(program: Program): void {
    this.#onEdit();
    if (!isExample(program)) return;
    if (this.isEdited) storage()?.setItem(program.fileName, this.text);
    else storage()?.removeItem(program.fileName);
  }

  #stateOf(program: Program): EditorState {
    const { source, fileName } = program;
    return EditorState.create({
      doc: (isExample(program) ? storage()?.getItem(fileName) : undefined) ?? source ?? NO_SOURCE,
      extensions: [
        basicSetup,
        cpp(),
        syntaxHighlighting(classHighlighter),
        EditorState.readOnly.of(source === undefined),
        EditorView.contentAttributes.of({ "aria-label": "Source" }),
        EditorView.updateListener.of(({ docChanged }) => docChanged && this.#edited(program)),
      ],
    });
  }
}
