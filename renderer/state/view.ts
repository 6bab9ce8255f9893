// After a change, a window asks the host for all that it shows in one request: its *view*.
import type { View, WindowRequests } from '../../shared/ipc.js';
import type { HostClient } from '../host/client.js';
import type { BacklinksState } from './backlinks.svelte.js';
import type { LinkTargets } from './link-targets.js';
import type { NoticesState } from './notices.svelte.js';

type ViewRequest = Parameters<WindowRequests['getView']>[0];

/** Asks for the view. The caller names, and takes in, the parts about the list and the open note. */
export type LoadView = (request: Omit<ViewRequest, 'linkedIds' | 'backlinksOf'>) => Promise<View>;

/** Each load also brings the links' titles, the backlinks and the notices' titles up to date. */
export function createViewLoader(
  host: HostClient,
  {
    linkTargets,
    backlinks,
    notices,
  }: { linkTargets: LinkTargets; backlinks: BacklinksState; notices: NoticesState },
): LoadView {
  return async (request) => {
    const linkedIds = [...linkTargets.watchedIds(), ...notices.all.map(({ noteId }) => noteId)];
    const backlinksOf = backlinks.query;
    const view = await host.request('getView', { ...request, linkedIds, backlinksOf });
    linkTargets.update(linkedIds, view.linkTargets);
    backlinks.update(backlinksOf, view.backlinks);
    notices.updateTitles(view.linkTargets);
    return view;
  };
}
