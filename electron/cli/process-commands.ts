// Commands that start something which goes on running, and open no notes themselves.
import { InvalidArgumentError, type Command } from 'commander';
import { accessTokenPath } from '../../relay/access.js';
import { DEFAULT_PORT } from '../../relay/protocol.js';
import { openApp, parseLink } from './open-app.js';
import { print, tell, untilInterrupted } from './terminal.js';

function parsePort(text: string) {
  if (!/^\d{1,5}$/.test(text) || Number(text) > 65535)
    throw new InvalidArgumentError('It must be a number from 0 to 65535.');
  return Number(text);
}

export function addProcessCommands(program: Command, dataDir: () => string) {
  program
    .command('open')
    .description('start the app (the default)')
    .argument('[link]', 'a russet:// link to a note, or an invitation', parseLink)
    .action((link?: string) => openApp(dataDir(), link));

  program
    .command('relay')
    .description('run a relay on the data folder')
    .option('--host <host>', 'the address to listen on; 0.0.0.0 for all', '127.0.0.1')
    .option('--port <port>', 'the port to listen on; 0 for any free one', parsePort, DEFAULT_PORT)
    .option(
      '--token <token>',
      'the access token (or set RUSSET_RELAY_TOKEN); by default one is made and kept',
    )
    .action(
      async ({
        host,
        port,
        token = process.env.RUSSET_RELAY_TOKEN,
      }: {
        host: string;
        port: number;
        token?: string;
      }) => {
        const interrupted = untilInterrupted();
        const { startRelay } = await import('../../relay/server.js');
        const relay = await startRelay({
          dataDir: dataDir(),
          host,
          port,
          accessToken: token?.trim(),
          log: tell,
        });
        if (!token) tell(`The access token is in ${accessTokenPath(dataDir())}`);
        print(`Listening on ${relay.url}`);
        await interrupted;
        await relay.close();
      },
    );
}
