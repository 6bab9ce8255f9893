// What the page says while Russet itself is not running in it.

type Screen = { title: string; detail: string; action?: string };

const SCREENS = {
  waiting: {
    title: 'Russet is open in another tab',
    detail: 'Waiting for that tab to save and hand over. If this takes long, close it.',
  },
  handedOver: {
    title: 'Russet is open in another tab',
    detail: 'All that you wrote here is there too.',
    action: 'Use Russet Here',
  },
  forgotten: {
    title: 'This browser has forgotten your notes',
    detail: 'Nothing of Russet’s is left in it. Your other devices keep theirs.',
  },
  failed: { title: 'Russet could not start', detail: '', action: 'Try Again' },
} satisfies Record<string, Screen>;

const element = <TTag extends keyof HTMLElementTagNameMap>(
  tag: TTag,
  className: string,
  textContent = '',
) => Object.assign(document.createElement(tag), { className, textContent });

/** Takes the place of all that the page shows. Its button loads the page again. */
export function showScreen(name: keyof typeof SCREENS, cause?: string) {
  const { title, detail, action }: Screen = SCREENS[name];
  const screen = element('main', 'page-screen');
  screen.append(element('h1', '', title), element('p', '', cause ?? detail));
  if (action) {
    const button = element('button', 'button button-primary', action);
    button.addEventListener('click', () => location.reload());
    screen.append(button);
  }
  document.body.replaceChildren(screen);
}

export const hideScreen = () => document.querySelector('.page-screen')?.remove();
