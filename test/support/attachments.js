import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateSync } from 'node:zlib';
import { fileUrl } from '../../shared/richtext/addresses.js';

/** Stores bytes and adds them to the end of a note. Returns their hash. */
export async function attach(host, id, bytes, name = 'file.bin') {
  const { hash } = await host.attachments.add(name, [bytes]);
  const text = `${name.endsWith('.png') ? '![]' : `[${name}]`}(${fileUrl({ hash, name })})`;
  await host.actions.appendToNote({ id, text, format: 'markdown' });
  return hash;
}

export const hasFile = ({ attachments: { blobs } }, hash, bytes) =>
  blobs.has(hash) && readFileSync(blobs.pathOf(hash)).equals(bytes);

/** The hashes of the files in the folder of attachments. */
export const filesIn = (dataDir) =>
  readdirSync(join(dataDir, 'attachments'), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) =>
      createHash('sha256')
        .update(readFileSync(join(parentPath, name)))
        .digest('hex'),
    );

/** A picture that fades between colours, which differ with `tint`. */
export function createPng(width, height, tint = 0) {
  function chunk(type, data) {
    const body = Buffer.concat([Buffer.from(type), data]);
    const whole = Buffer.alloc(body.length + 8);
    whole.writeUInt32BE(data.length);
    body.copy(whole, 4);
    whole.writeUInt32BE(crc32(body), body.length + 4);
    return whole;
  }
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 2, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const pixel = (x, y) => [220 - (120 * y) / height, 120 + tint, 60 + (150 * x) / width];
  const row = (_, y) => [0, ...Array.from({ length: width }, (_, x) => pixel(x, y)).flat()];
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', header),
    chunk('IDAT', deflateSync(Buffer.from(Array.from({ length: height }, row).flat()))),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}
