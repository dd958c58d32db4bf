/** The colours of styles/theme.css, for what is not drawn by CSS. */

const NAMES = ["panel", "text", "muted", "line", "accent", "selection", "queued", "wake", "danger"] as const;

export type Palette = Record<(typeof NAMES)[number], string>;

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const listeners: ((palette: Palette) => void)[] = [];

function readPalette(): Palette {
  // Only a property that is used as a colour has its light-dark() resolved.
  const probe = document.body.appendChild(document.createElement("span"));
  const entries = NAMES.map((name) => {
    probe.style.color = `var(--${name})`;
    return [name, getComputedStyle(probe).color];
  });
  probe.remove();
  return Object.fromEntries(entries);
}

function announce(): void {
  const palette = readPalette();
  for (const listener of listeners) listener(palette);
}

systemIsDark.addEventListener("change", announce);

/** Calls `listener` now, and after each change. */
export function watchPalette(listener: (palette: Palette) => void): void {
  listeners.push(listener);
  listener(readPalette());
}

export function toggleTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : systemIsDark.matches;
  dataset.theme = isDark ? "light" : "dark";
  announce();
}
