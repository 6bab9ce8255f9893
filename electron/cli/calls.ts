import { actions as noteActions, type Actions } from '../../shared/notes/actions.js';
import { fileActions, type FileActions } from '../files/actions.js';
import type { Host } from '../host.js';

/** All that a command or an MCP client can ask for. */
export const allActions = { ...noteActions, ...fileActions };

type AllActions = Actions & FileActions;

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

/** The actions for a caller that cannot watch: answers are complete, and changes are on disk and in the views. */
export function callsOn(host: Host) {
  const bound: AllActions = { ...host.actions, ...host.fileActions };
  return (async (name: keyof AllActions, input: never) => {
    if (!Object.hasOwn(allActions, name)) throw new Error(`There is no action named ${name}.`);
    const isQuery = allActions[name].kind === 'query';
    const canWait = !IMMEDIATE.includes(name);
    if (isQuery && canWait) await host.whenIndexed();
    const result = await bound[name](input);
    if (!isQuery) host.saving.retry();
    if (!isQuery && host.saving.problem) {
      throw new Error(`The change is not saved. ${host.saving.problem}`);
    }
    if (!isQuery && canWait) await host.whenIndexed();
    return result;
  }) as Call;
}
