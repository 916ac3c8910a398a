// Turns a picture's SVG into PNG.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** Pixels per SVG unit: enough for a slide. */
const ZOOM = 3;
const SHARP_PIXELS = 1;

let started: Promise<void> | undefined;

/** The font comes with the package, so a picture looks the same on every machine. */
export async function pngOf(svg: string): Promise<Uint8Array> {
  const { initWasm, Resvg } = await import('@resvg/resvg-wasm');
  await (started ??= initWasm(
    readFileSync(createRequire(import.meta.url).resolve('@resvg/resvg-wasm/index_bg.wasm')),
  ));
  const renderer = new Resvg(svg, {
    font: {
      fontBuffers: [readFileSync(new URL('../fonts/DejaVuSans.ttf', import.meta.url))],
      defaultFontFamily: 'DejaVu Sans',
    },
    imageRendering: SHARP_PIXELS,
    fitTo: { mode: 'zoom', value: ZOOM },
  });
  const image = renderer.render();
  try {
    return image.asPng();
  } finally {
    image.free();
    renderer.free();
  }
}
