import * as Y from 'yjs';
import type { DocumentOptions, Row, RowOf, TableDefinition } from './define-table.js';
import { createDocuments, touchRow, type ConnectDocument, type Documents } from './documents.js';
import { createKv, createYKvStorage, type Kv, type KvDefinitions, type KvValues } from './kv.js';
import { createTable, type Table } from './table.js';

type AnyTable = Pick<TableDefinition<Row>, 'read' | 'latest'> & {
  documents: Record<string, DocumentOptions>;
};

export type WorkspaceDefinition<
  TTables extends Record<string, AnyTable> = Record<string, AnyTable>,
  TKv extends KvDefinitions = KvDefinitions,
> = { id: string; tables: TTables; kv: TKv };

export function defineWorkspace<
  TTables extends Record<string, AnyTable>,
  TKv extends KvDefinitions = Record<never, never>,
>({
  id,
  tables,
  kv,
}: {
  id: string;
  tables: TTables;
  kv?: TKv;
}): WorkspaceDefinition<TTables, TKv> {
  return { id, tables, kv: kv ?? ({} as TKv) };
}

export type Workspace<TDefinition extends WorkspaceDefinition> = {
  id: string;
  tables: { [TName in keyof TDefinition['tables']]: Table<RowOf<TDefinition['tables'][TName]>> };
  documents: {
    [TName in keyof TDefinition['tables']]: Record<
      keyof TDefinition['tables'][TName]['documents'],
      Documents<RowOf<TDefinition['tables'][TName]>['id']>
    >;
  };
  kv: Kv<KvValues<TDefinition['kv']>>;
  /** Makes several changes to tables and KV as one transaction. */
  batch: <TResult>(change: () => TResult) => TResult;
  /** For storage, sync and tests. */
  ydoc: Y.Doc;
  close: () => void;
};

export function createWorkspace<TDefinition extends WorkspaceDefinition>(
  definition: TDefinition,
  {
    ydoc = new Y.Doc(),
    connectDocument = createMemoryStorage(),
    now = Date.now,
  }: { ydoc?: Y.Doc; connectDocument?: ConnectDocument; now?: () => number } = {},
) {
  const tables: Record<string, Table<Row>> = {};
  const documents: Record<string, Record<string, Documents<string>>> = {};

  for (const [tableName, tableDefinition] of Object.entries(definition.tables)) {
    const table = createTable(ydoc, tableName, tableDefinition);
    tables[tableName] = table;
    const rows = { has: table.has, touch: touchRow.bind(null, table) };
    documents[tableName] = Object.fromEntries(
      Object.entries(tableDefinition.documents).map(([name, options]) => [
        name,
        createDocuments({ table: rows, tableName, name, options, connect: connectDocument, now }),
      ]),
    );
  }

  const workspace: Workspace<WorkspaceDefinition> = {
    id: definition.id,
    tables,
    documents,
    kv: createKv(definition.kv, createYKvStorage(ydoc)),
    batch: (change) => ydoc.transact(change, 'batch'),
    ydoc,
    close() {
      for (const byName of Object.values(documents)) {
        for (const each of Object.values(byName)) each.closeAll();
      }
      ydoc.destroy();
    },
  };
  return workspace as unknown as Workspace<TDefinition>;
}

/** With no storage given, a closed doc's content lasts as long as the workspace. */
function createMemoryStorage(): ConnectDocument {
  const states = new Map<string, Uint8Array>();
  return ({ table, name, id }, ydoc) => {
    const key = JSON.stringify([table, name, id]);
    const state = states.get(key);
    if (state) Y.applyUpdate(ydoc, state, 'storage');
    return () => {
      states.set(key, Y.encodeStateAsUpdate(ydoc));
    };
  };
}
