/**
 * The checksum and compression that all stored bytes pass through, for which a runtime's own code
 * is many times quicker. Keys and ids are hashed in JavaScript, as their input is short.
 */
export type Codecs = {
  crc32: (bytes: Uint8Array) => number;
  /** Raw DEFLATE, with no header, at its quickest level. */
  deflate: (bytes: Uint8Array) => Uint8Array;
  inflate: (bytes: Uint8Array) => Uint8Array;
};
