/** For code that is not reactive. A component reads `layout.isTouch`. */
export const isTouchScreen = () => globalThis.matchMedia?.('(pointer: coarse)').matches === true;
