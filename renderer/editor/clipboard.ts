export { clipboardProps } from './clipboard/props.js';
