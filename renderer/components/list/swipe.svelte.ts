/** A finger has to go this far sideways before the row follows it. */
const START_DISTANCE = 12;
/** Letting go beyond this distance acts. */
const ACT_DISTANCE = 96;

export type Direction = 'left' | 'right';

/** A row that a finger can push aside. The row needs `touch-action: pan-y`, so that the list still scrolls. */
export function createSwipe(
  canSwipe: (direction: Direction) => boolean,
  act: (direction: Direction) => void,
) {
  let startX: number | undefined;
  let offset = $state(0);

  const directionOf = (distance: number): Direction => (distance < 0 ? 'left' : 'right');
  const isFarEnough = () => Math.abs(offset) >= ACT_DISTANCE;

  function reset() {
    startX = undefined;
    offset = 0;
  }

  return {
    /** In pixels, and negative to the left. */
    get offset() {
      return offset;
    },
    get isFarEnough() {
      return isFarEnough();
    },
    handlers: {
      onpointerdown({ pointerType, isPrimary, clientX }: PointerEvent) {
        if (pointerType !== 'mouse' && isPrimary) startX = clientX;
      },
      onpointermove({ clientX }: PointerEvent) {
        if (startX === undefined) return;
        const distance = clientX - startX;
        const follows = offset !== 0 || Math.abs(distance) > START_DISTANCE;
        offset = follows && canSwipe(directionOf(distance)) ? distance : 0;
      },
      onpointerup() {
        if (isFarEnough()) act(directionOf(offset));
        reset();
      },
      onpointercancel: reset,
    },
  };
}
