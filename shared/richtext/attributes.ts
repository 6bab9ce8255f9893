/** The little that parse rules need of a DOM element. */
export type Markup = {
  textContent: string | null;
  getAttribute: (name: string) => string | null;
  querySelector: (selector: string) => Markup | null;
};

/** An attribute with a default, which takes no other values than those that pass `isValid`. */
export const validatedAttribute = (initial: unknown, isValid: (value: unknown) => boolean) => ({
  default: initial,
  validate(value: unknown) {
    if (value !== initial && !isValid(value)) throw new RangeError('Bad attribute');
  },
});

/** An attribute that must be given, as a string that fits the pattern. */
export const patternAttribute = (pattern: RegExp) => ({
  validate(value: unknown) {
    if (typeof value !== 'string' || !pattern.test(value)) throw new RangeError('Bad attribute');
  },
});

export const isWidth = (value: unknown) => typeof value === 'number' && value > 0 && value < 1e5;
