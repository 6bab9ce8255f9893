import type { Bridge } from '../shared/ipc.js';
import { startApp } from './start.js';
import './styles/app.css';

await startApp((window as unknown as { russet: Bridge }).russet);
