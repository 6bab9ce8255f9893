import { InvalidArgumentError, type Command } from 'commander';
import { accessTokenPath } from '../../relay/access.js';
import { DEFAULT_PORT } from '../../shared/workspace/sync/protocol.js';
import { webClientDir } from '../web-client.js';
import { print, tell, untilInterrupted } from './terminal.js';

type Options = {
  host: string;
  port: number;
  token?: string;
  database?: string;
  memory?: number;
  web: boolean;
};

const MIB = 1024 * 1024;
const LEAST_MEMORY_MIB = 16;

function parsePort(text: string) {
  if (!/^\d{1,5}$/.test(text) || Number(text) > 65535) {
    throw new InvalidArgumentError('It must be a number from 0 to 65535.');
  }
  return Number(text);
}

function parseMemory(text: string) {
  if (!/^\d{1,7}$/.test(text) || Number(text) < LEAST_MEMORY_MIB) {
    throw new InvalidArgumentError(`It must be a number of MiB, from ${LEAST_MEMORY_MIB} up.`);
  }
  return Number(text);
}

async function runRelay(
  dataDir: string,
  {
    host,
    port,
    memory,
    web,
    token = process.env.RUSSET_RELAY_TOKEN,
    database = process.env.RUSSET_RELAY_DATABASE || undefined,
  }: Options,
) {
  const interrupted = untilInterrupted();
  const { startRelay } = await import('../../relay/server.js');
  const accessToken = token?.trim();
  const limits = memory ? { memoryBytes: memory * MIB } : {};
  const clientDir = web ? webClientDir() : undefined;
  const relay = await startRelay({
    dataDir,
    database,
    host,
    port,
    accessToken,
    clientDir,
    limits,
    log: tell,
  });
  const place = database
    ? 'the database: SELECT access_token FROM russet_relay'
    : accessTokenPath(dataDir);
  if (!accessToken) tell(`The access token is in ${place}`);
  print(`Listening on ${relay.url}`);
  await interrupted;
  await relay.close();
}

export function addRelayCommand(program: Command, dataDir: () => string) {
  program
    .command('relay')
    .description('run a relay on the data folder, or on PostgreSQL')
    .option('--host <host>', 'the address to listen on; 0.0.0.0 for all', '127.0.0.1')
    .option('--port <port>', 'the port to listen on; 0 for any free one', parsePort, DEFAULT_PORT)
    .option(
      '--token <token>',
      'the access token (or set RUSSET_RELAY_TOKEN); by default one is made and kept',
    )
    .option(
      '--database <url>',
      'a postgres:// URL, which any number of relays can share (or set RUSSET_RELAY_DATABASE)',
    )
    .option(
      '--memory <MiB>',
      'the most to use for rooms and unsent data; by default 1024',
      parseMemory,
    )
    .option('--no-web', 'do not serve the browser client')
    .action((options: Options) => runRelay(dataDir(), options));
}
