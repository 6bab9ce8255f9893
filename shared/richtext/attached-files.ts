const PICTURE = /\.(png|apng|jpe?g|jfif|gif|webp|avif|bmp|ico|svg)$/i;

/** An attachment as a note refers to it. */
export type NamedFile = { hash: string; name: string };

/** Whether a note shows this file inline. */
export const isPictureName = (name: string) => PICTURE.test(name);
