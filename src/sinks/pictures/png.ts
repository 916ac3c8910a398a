// Turns a picture's SVG into PNG.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { initWasm, Resvg } from '@resvg/resvg-wasm';

/** Pixels per SVG unit: enough for a slide. */
const ZOOM = 3;
const SHARP_PIXELS = 1;
let font: Promise<Uint8Array> | undefined;

/** The font comes with the package, so a picture looks the same on every machine. */
export async function pngOf(svg: string, fontFile: URL): Promise<Uint8Array> {
  const binary = createRequire(import.meta.url).resolve('@resvg/resvg-wasm/index_bg.wasm');
  font ??= initWasm(readFile(binary)).then(() => readFile(fontFile));
  const fontBuffers = [await font];
  const renderer = new Resvg(svg, {
    font: { fontBuffers, defaultFontFamily: 'DejaVu Sans' },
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
