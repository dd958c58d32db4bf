/** A fenced block of a Markdown page. */
export interface Block {
  language: string;
  /** From `title=NAME` on the fence: the block is a file that later blocks use. */
  title?: string;
  code: string;
  line: number;
  /** What it prints, if a `text` block follows with only white space between. */
  output?: string;
}

const FENCE = /^```(\S*)(.*)\n([\s\S]*?)^```$/gm;

/** The blocks that hold code. A block with no language is a drawing. */
export function codeBlocks(page: string): Block[] {
  const blocks: Block[] = [];
  let codeEnd = -1;
  for (const { 0: whole, 1: language, 2: attributes, 3: code, index } of page.matchAll(FENCE)) {
    const title = /title=(\S+)/.exec(attributes)?.[1];
    if (language === "text" && !title) {
      if (codeEnd >= 0 && !page.slice(codeEnd, index).trim()) blocks[blocks.length - 1].output = code;
    } else if (language) {
      blocks.push({ language, title, code, line: page.slice(0, index).split("\n").length });
      codeEnd = title ? -1 : index + whole.length;
    }
  }
  return blocks;
}
