import { actions as noteActions, type Actions } from '../../shared/notes/actions.js';
import { fileActions, type FileActions } from '../files/actions.js';
import type { Host } from '../host.js';

/** All that a command or an MCP client can ask for. */
export const allActions = { ...noteActions, ...fileActions };

type AllActions = Actions & FileActions;

/** Calls an action by its name, in this process or through the data folder's owner. */
export type Call = <TName extends keyof AllActions>(
  name: TName,
  input: Parameters<AllActions[TName]>[0],
) => AllActions[TName] extends (input: never) => infer TResult ? TResult : never;

/** Calls about work in progress, which must not wait for it. */
const IMMEDIATE: (keyof AllActions)[] = [
  'getSyncOverview',
  'getProgress',
  'cancelJob',
  'getMirrorStatus',
];

/**
 * The actions for a caller that gets no later events, such as a command. A query waits for the
 * index, so that its answer is complete. A change resolves once it is saved and indexed.
 */
export function callsOn(host: Host) {
  const bound: AllActions = { ...host.actions, ...host.fileActions };
  return (async (name: keyof AllActions, input: never) => {
    if (!Object.hasOwn(allActions, name)) throw new Error(`There is no action named ${name}.`);
    const canWait = !IMMEDIATE.includes(name);
    if (allActions[name].kind === 'query') {
      if (canWait) await host.locks.settle();
      if (canWait) await host.whenIndexed();
      return bound[name](input);
    }
    const result = await bound[name](input);
    const lockProblem = canWait ? await host.locks.settle() : undefined;
    // This saves whatever is waiting, whether or not a save has failed before.
    host.saving.retry();
    if (host.saving.problem) throw new Error(`The change is not saved. ${host.saving.problem}`);
    if (lockProblem && name === 'lockNote') throw new Error(lockProblem);
    if (canWait) await host.whenIndexed();
    return result;
  }) as Call;
}
