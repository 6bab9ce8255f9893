// The part of the app that loads after the list.
export { openReplica } from '../host/replica.js';
export { createFileServices } from './attachments/services.js';
export { createNoteEditor } from './note-editor.js';
