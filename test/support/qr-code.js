import jsQr from 'jsqr';

const SCALE = 4;

/** Reads the QR code on a page with a decoder that shares no code with the one that drew it. */
export async function scanQrCode(page) {
  const code = page.getByRole('img', { name: 'QR code of the link' });
  const { side, pixels } = await code.evaluate((svg, scale) => {
    const size = svg.viewBox.baseVal.width * scale;
    const canvas = new OffscreenCanvas(size, size).getContext('2d');
    canvas.fillStyle = 'white';
    canvas.fillRect(0, 0, size, size);
    canvas.scale(scale, scale);
    canvas.fillStyle = 'black';
    canvas.fill(new Path2D(svg.querySelector('path').getAttribute('d')));
    const { data } = canvas.getImageData(0, 0, size, size);
    return {
      side: size,
      pixels: data
        .filter((_, at) => at % 4 === 0)
        .map((value) => value >> 7)
        .join(''),
    };
  }, SCALE);
  const rgba = Uint8ClampedArray.from(
    { length: 4 * pixels.length },
    (_, at) => 255 * pixels[at >> 2],
  );
  return jsQr(rgba, side, side)?.data;
}
