import { actions, type Actions } from '../../shared/notes/actions.js';
import type { Host } from '../store/host.js';

export type Call = <TName extends keyof Actions>(
  name: TName,
  input: Parameters<Actions[TName]>[0],
) => Actions[TName] extends (input: never) => infer TResult ? TResult : never;

/** The actions for a caller that cannot watch: answers are complete, and changes are on disk. */
export const callsOn = (host: Host) =>
  (async (name: keyof Actions, input: never) => {
    if (!Object.hasOwn(actions, name)) throw new Error(`There is no action named ${name}.`);
    const isQuery = actions[name].kind === 'query';
    if (isQuery && name !== 'getSyncOverview') await host.whenIndexed();
    const result = await host.actions[name](input);
    if (!isQuery) host.saving.retry();
    if (!isQuery && host.saving.problem)
      throw new Error(`The change is not saved. ${host.saving.problem}`);
    return result;
  }) as Call;
