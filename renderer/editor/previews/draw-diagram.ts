// Mermaid, which loads with the first diagram. It needs no DOM, and gives a diagram as SVG text.
import mermaid from 'mermaid';

/** In a picture, this query answers with the colour scheme of the page around it. */
const PICK_SCHEME = `
  .russet-dark { display: none }
  @media (prefers-color-scheme: dark) { .russet-dark { display: inline } .russet-light { display: none } }`;

/** Boxes take Russet's colours, which a picture cannot read from the page. */
const BOX_COLOURS = {
  default: { fill: '#fdf1e4', border: '#c9814f' },
  dark: { fill: '#3a2c21', border: '#c98a5e' },
};

function render(source: string, theme: keyof typeof BOX_COLOURS) {
  const { fill, border } = BOX_COLOURS[theme];
  const themeVariables = { mainBkg: fill, nodeBorder: border, actorBkg: fill, actorBorder: border };
  return mermaid.render(theme, source, {
    config: { theme, themeVariables, securityLevel: 'strict' },
  });
}

/**
 * A diagram as a picture, with a light and a dark form in it. SVG in a picture can run nothing, fetch
 * nothing and lead nowhere. It rejects with what is wrong with the source.
 */
export async function drawDiagram(source: string) {
  const light = await render(source, 'default');
  const dark = await render(source, 'dark');
  const { width, height } = light;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}">
    <style>${PICK_SCHEME}</style>
    <g class="russet-light">${light.svg}</g>
    <g class="russet-dark">${dark.svg}</g>
  </svg>`;
  const picture = new Image(width, height);
  picture.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  picture.alt = `Diagram: ${source}`;
  picture.draggable = false;
  picture.style.setProperty('--natural-width', `${width}px`);
  return picture;
}
