import { withDeadline } from './deadline.js';
import type { Language, OcrReply, OcrRequest } from './ocr-worker.js';

export type Ocr = {
  /** The lines of text in a picture, which it takes over. One call must end before the next. */
  read: (picture: ImageBitmap) => Promise<string>;
  close: () => void;
};

/** Starts reading in English and these languages. Rejects if one of their models is no good. */
export async function openOcr(languages: Language[]): Promise<Ocr> {
  const worker = new Worker(new URL('./ocr-worker.ts', import.meta.url), { type: 'module' });

  function ask(request: OcrRequest, transfer: Transferable[] = []) {
    const answer = new Promise<string>((resolve, reject) => {
      worker.onerror = () => reject(new Error('The reader of pictures has stopped.'));
      worker.onmessage = ({ data }: MessageEvent<OcrReply>) => {
        if ('text' in data) resolve(data.text);
        else reject(new Error(data.problem));
      };
    });
    worker.postMessage(request, transfer);
    return withDeadline(answer);
  }

  try {
    await ask({ languages });
  } catch (error) {
    worker.terminate();
    throw error;
  }
  return { read: (picture) => ask({ picture }, [picture]), close: () => worker.terminate() };
}
