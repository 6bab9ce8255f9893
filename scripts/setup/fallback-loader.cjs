// The fallback Electron has no default app. This stands in for it: it runs the app folder named
// by the first argument that is not a flag.
const { app } = require('electron');
const { join, resolve } = require('node:path');

const folder = resolve(process.argv.slice(1).find((arg) => !arg.startsWith('-')) ?? '.');
const { main, name, productName, version } = require(join(folder, 'package.json'));

app.setName(productName ?? name);
Reflect.get(app, 'setVersion').call(app, version ?? '0.0.0');
Reflect.get(app, 'setAppPath').call(app, folder);
require(join(folder, main));
