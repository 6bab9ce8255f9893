import type { Tool } from '@modelcontextprotocol/sdk/types.js';
import { allActions } from './calls.js';

type ActionName = keyof typeof allActions;

/** Each of these names, with its input, is a promise to other programs. */
export const OFFERED = [
  'searchNotes',
  'listNotes',
  'getNote',
  'findNotesByTitle',
  'readNote',
  'countNotes',
  'listBacklinks',
  'listVersions',
  'listConversionLosses',
  'listFolders',
  'listSmartFolders',
  'createNote',
  'appendToNote',
  'writeNote',
  'duplicateNotes',
  'pinNotes',
  'moveNotes',
  'trashNotes',
  'restoreNotes',
  'eraseNotes',
  'convertNote',
  'restoreVersion',
  'copyVersion',
  'createFolder',
  'renameFolder',
  'setFolderIcon',
  'moveFolder',
  'deleteFolder',
  'saveSmartFolder',
  'deleteSmartFolder',
  'importFiles',
  'exportNotes',
  'exportNoteAs',
  'syncNow',
  'getMirrorStatus',
  'setMirrorFolder',
  'syncMirror',
] as const satisfies ActionName[];

export const LEFT_OUT = [
  // What only the window or the command needs.
  'startDraft',
  'startTaggedDraft',
  'listNoteIds',
  'locateNote',
  'listSpacesOf',
  'listLinkTargets',
  'suggestLinks',
  'readEmbed',
  'changeTag',
  'revertTagEdits',
  'attachFiles',
  'readVersion',
  'listLateEdits',
  'settleLateEdits',
  'listNoteStates',
  'getProgress',
  'cancelJob',
  'getSyncOverview',
  'listMembers',
  'listNotices',
  'dismissNotices',
  'listUnreadableRows',
  // What takes or hands out secrets, or decides who can read notes.
  'shareFolder',
  'shareNote',
  'resetLink',
  'stopSharing',
  'leaveShare',
  'inviteDevice',
  'getWebLink',
  'getRecoveryKey',
  'cutOffDevices',
  'setShareRelay',
  'previewInvite',
  'joinInvite',
  'testRelay',
  'setRelay',
  'startHosting',
  'turnSyncOff',
  'hasLockPassword',
  'lockNote',
  'removeLock',
  'readLockedNote',
  'changeLockPassword',
] as const satisfies ActionName[];

/** Inputs that only go with actions that are left out. */
const HIDDEN_INPUTS = ['jobId', 'isOwnOnly'];

type JsonSchema = {
  properties?: Record<string, JsonSchema>;
  required?: string[];
  enum?: unknown[];
  default?: unknown;
  additionalProperties?: boolean;
};

/** Actions ignore a key that they don't know. Tools refuse it, or a misspelling would go unseen. */
function toStrictSchema({ properties, ...schema }: JsonSchema): JsonSchema {
  if (!properties) return schema;
  const kept = Object.entries(properties).filter(([key]) => !HIDDEN_INPUTS.includes(key));
  return {
    ...schema,
    properties: Object.fromEntries(kept.map(([key, each]) => [key, toStrictSchema(each)])),
    additionalProperties: false,
  };
}

function refuseUnknownKeys({ properties }: JsonSchema, value: unknown, subject: string) {
  if (!properties || typeof value !== 'object' || value === null) return;
  for (const [key, each] of Object.entries(value)) {
    const schema = Object.hasOwn(properties, key) && properties[key];
    const known = Object.keys(properties).join(', ') || 'nothing';
    if (!schema) throw new Error(`${subject} has no input "${key}". It takes: ${known}.`);
    refuseUnknownKeys(schema, each, `${subject}’s ${key}`);
  }
}

/** Describes an action as an MCP tool. */
export function toolOf(name: (typeof OFFERED)[number]) {
  const { description, kind, input, isAdditive = false, usesNetwork = false } = allActions[name];
  const isQuery = kind === 'query';
  const schema = toStrictSchema(input.toJsonSchema() as JsonSchema);
  // Some clients refuse `$schema`. Without it they assume the same draft of JSON Schema.
  Reflect.deleteProperty(schema, '$schema');
  // Models read and write Markdown, while the actions take plain text unless told.
  const format = schema.properties?.format;
  const defaults = format?.enum?.includes('markdown') ? { format: 'markdown' } : undefined;
  if (format && defaults) format.default = defaults.format;

  return {
    name,
    isQuery,
    listing: {
      name,
      description,
      inputSchema: { ...schema, type: 'object' },
      annotations: {
        readOnlyHint: isQuery,
        destructiveHint: !isQuery && !isAdditive,
        openWorldHint: usesNetwork,
      },
    } satisfies Tool,
    /** The action's input for a call's arguments. The action checks the values. */
    inputFor(given: Record<string, unknown>) {
      refuseUnknownKeys(schema, given, name);
      return { ...defaults, ...given };
    },
  };
}
