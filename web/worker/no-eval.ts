// The Content Security Policy forbids the code that arktype would compile. This must load before it.
import { configure } from 'arktype/config';

configure({ jitless: true });
