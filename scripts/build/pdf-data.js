// pdf.js asks for character maps, symbol fonts and picture decoders as a PDF needs them. They are some
// 170 files, so the build packs them in one zip, whose address is the module `virtual:pdf-data`.
import { zipSync } from 'fflate';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const MODULE = 'virtual:pdf-data';
const PACKAGE = 'node_modules/pdfjs-dist';
/** A PDF's other standard fonts are the system's. */
const WANTED = {
  cmaps: /./,
  standard_fonts: /Symbol|Dingbats|LICENSE_FOXIT/,
  wasm: /^(jbig2|openjpeg)\.wasm$|JBIG2|OPENJPEG/,
};
/** A fixed date gives the zip the same name in every build. */
const DATE = new Date(2020, 0, 1);

function pack() {
  const files = Object.entries(WANTED).flatMap(([folder, pattern]) =>
    readdirSync(join(PACKAGE, folder))
      .filter((name) => pattern.test(name))
      .map((name) => [name, readFileSync(join(PACKAGE, folder, name))]),
  );
  return zipSync(Object.fromEntries(files), { mtime: DATE });
}

/** @returns {import('vite').Plugin} */
export const pdfData = () => ({
  name: 'pdf-data',
  resolveId: (id) => (id === MODULE ? `\0${MODULE}` : undefined),
  load(id) {
    if (id !== `\0${MODULE}`) return undefined;
    if (this.environment.mode === 'dev') {
      return `export default 'data:;base64,${Buffer.from(pack()).toString('base64')}';`;
    }
    const file = this.emitFile({ type: 'asset', name: 'pdf-data.zip', source: pack() });
    return `export default import.meta.ROLLUP_FILE_URL_${file};`;
  },
});
