/** Something that the playground can run: an example, or a file of the user's. */
export interface Program {
  readonly title: string;
  readonly fileName: string;
  /** What to try. */
  readonly hint: string;
  readonly source?: string;
  /** The module of `source` as it was before any edit. */
  module?(): Promise<BufferSource>;
  readonly arguments?: string;
  readonly files?: Readonly<Record<string, string>>;
}

export async function programOfFile(file: File): Promise<Program> {
  const named = { title: file.name, fileName: file.name };
  if (/\.(c|cc|cpp)$/.test(file.name)) {
    return { ...named, hint: "Your file is compiled in this page, and goes nowhere else.", source: await file.text() };
  }
  const hint = "A module from wakefd cc, or any WASI program. It runs in this page, and goes nowhere else.";
  return { ...named, hint, module: () => file.arrayBuffer() };
}
