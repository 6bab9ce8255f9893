import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished } from 'vitest';
import { bin } from '../../package.json';

/** The SDK's client on the built `russet mcp`. Anything but protocol on stdout fails the test. */
export async function connectMcp(dataDir, ...flags) {
  const client = new Client({ name: 'test', version: '1' });
  const strayOutput = [];
  client.onerror = (error) => strayOutput.push(error);
  const args = [bin.russet, 'mcp', '--data-dir', dataDir, ...flags];
  await client.connect(new StdioClientTransport({ command: process.execPath, args }));
  onTestFinished(async () => {
    await client.close();
    expect(strayOutput).toEqual([]);
  });
  const expecting = (isError) => async (name, input) => {
    const { content, ...result } = await client.callTool({ name, arguments: input });
    expect(result.isError ?? false, content[0].text).toBe(isError);
    return content[0].text;
  };
  const text = expecting(false);
  return {
    text,
    close: () => client.close(),
    error: expecting(true),
    json: async (name, input) => JSON.parse(await text(name, input)),
    tools: (await client.listTools()).tools,
  };
}
