/** Files by name. Each is written from start to end, in place of any that had its name. */
export type FileStore = {
  create: (name: string) => Promise<FileWriter>;
  open: (name: string) => Promise<Blob>;
  remove: (name: string) => Promise<void>;
  names: () => Promise<string[]>;
};

/** `close` must be called, also after a failure. It returns once the bytes are on the disk. */
export type FileWriter = { write: (bytes: Uint8Array) => void; close: () => void };

export function createMemoryFiles(): FileStore {
  const files = new Map<string, Blob>();
  return {
    async create(name) {
      const parts: Blob[] = [];
      return {
        write(bytes) {
          parts.push(new Blob([bytes as Uint8Array<ArrayBuffer>]));
        },
        close() {
          files.set(name, new Blob(parts));
        },
      };
    },
    async open(name) {
      const file = files.get(name);
      if (!file) throw new DOMException('There is no such file.', 'NotFoundError');
      return file;
    },
    async remove(name) {
      files.delete(name);
    },
    names: async () => [...files.keys()],
  };
}

/** In a folder of the origin's private file system. It works only in a worker. */
export function createPrivateFiles(folder: FileSystemDirectoryHandle): FileStore {
  return {
    async create(name) {
      const file = await folder.getFileHandle(name, { create: true });
      const handle = await file.createSyncAccessHandle();
      handle.truncate(0);
      return {
        write(bytes) {
          if (handle.write(bytes) === bytes.length) return;
          throw new DOMException('The write was cut short.', 'QuotaExceededError');
        },
        close() {
          try {
            handle.flush();
          } finally {
            handle.close();
          }
        },
      };
    },
    open: async (name) => (await folder.getFileHandle(name)).getFile(),
    remove: (name) => folder.removeEntry(name),
    async names() {
      const names: string[] = [];
      for await (const name of folder.keys()) names.push(name);
      return names;
    },
  };
}
