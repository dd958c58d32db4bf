import { byId } from "./dom.js";

/** Reports each file that is dropped on the page or chosen with the Open button. */
export function onFile(open: (file: File) => void): void {
  const chooser = byId<HTMLInputElement>("file");
  byId("open").addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", () => {
    if (chooser.files?.length) open(chooser.files[0]);
    // So that the same file can be chosen again.
    chooser.value = "";
  });

  const follow = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle("dropping", event.type === "dragover");
    if (event.type === "drop" && event.dataTransfer.files.length) open(event.dataTransfer.files[0]);
  };
  // Ahead of the editor, which would paste the file.
  for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, follow, { capture: true });
}
