// What Node and browsers both offer, beyond the language itself.
declare function setTimeout(callback: () => void, ms: number): number;
declare function clearTimeout(timer: number | undefined): void;
declare function queueMicrotask(callback: () => void): void;
declare function atob(base64: string): string;
declare function btoa(binary: string): string;

declare const console: { error: (...values: unknown[]) => void };

type AbortSignal = {
  readonly aborted: boolean;
  throwIfAborted: () => void;
  addEventListener: (type: 'abort', listener: () => void) => void;
  removeEventListener: (type: 'abort', listener: () => void) => void;
};
declare class AbortController {
  readonly signal: AbortSignal;
  abort(reason?: unknown): void;
}

declare class URL {
  static canParse(text: string): boolean;
  constructor(text: string);
  protocol: string;
  readonly href: string;
  readonly username: string;
  readonly hostname: string;
  readonly search: string;
  readonly hash: string;
}
