const PICTURE = /\.(png|apng|jpe?g|jfif|gif|webp|avif|bmp|ico|svg)$/i;

/** An attachment as a note refers to it. */
export type NamedFile = { hash: string; name: string };

/** Whether a note shows this file inline. */
export const isPictureName = (name: string) => PICTURE.test(name);

export const isPdfName = (name: string) => /\.pdf$/i.test(name);

const MEDIA_TYPES = new Map(
  Object.entries({
    aac: 'audio/aac',
    flac: 'audio/flac',
    m4a: 'audio/mp4',
    mp3: 'audio/mpeg',
    oga: 'audio/ogg',
    ogg: 'audio/ogg',
    opus: 'audio/ogg',
    wav: 'audio/wav',
    weba: 'audio/webm',
    m4v: 'video/mp4',
    mov: 'video/mp4',
    mp4: 'video/mp4',
    ogv: 'video/ogg',
    webm: 'video/webm',
  }),
);

/** The type under which a browser plays a recording. Any other file has none. */
export const mediaTypeOf = (name: string) =>
  MEDIA_TYPES.get(/\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? '');
