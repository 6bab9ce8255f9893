// Gives this worker one of the displays that `npm test` has started.
const displays = process.env.RUSSET_TEST_DISPLAYS?.split(' ');

if (displays) {
  process.env.DISPLAY = displays[Number(process.env.VITEST_POOL_ID) - 1];
  process.env.XDG_SESSION_TYPE = 'x11';
  delete process.env.WAYLAND_DISPLAY;
}
