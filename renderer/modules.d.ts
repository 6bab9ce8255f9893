// Modules that come with no types of their own.

declare module 'virtual:pdf-data' {
  const address: string;
  export default address;
}

/** As much of Tesseract's C++ interface as Russet uses. */
declare module 'tesseract.js-core/tesseract-core-simd-lstm.js' {
  type BaseApi = {
    /** Returns 0 on success. */
    Init: (folder: null, languages: string, engineMode: number) => number;
    SetVariable: (name: string, value: string) => boolean;
    /** Takes the picture in the file `/input`. */
    SetImageFile: (orientation: number, angle: number) => number;
    GetTSVText: (page: number) => string;
    Clear: () => void;
  };
  type Core = {
    TessBaseAPI: new () => BaseApi;
    FS: { writeFile: (path: string, bytes: Uint8Array) => void };
  };
  export default function createCore(options: {
    wasmBinary: Uint8Array;
    printErr: (line: string) => void;
  }): Promise<Core>;
}
