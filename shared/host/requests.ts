// How a window's requests are taken, whatever carries them.
import { requestInputs, type RequestName, type Requests } from '../ipc.js';
import { parse } from '../workspace/index.js';

/** Checks a request's name and shape, and answers it. */
export async function answerRequest(requests: Partial<Requests>, name: unknown, input: unknown) {
  const isKnown = typeof name === 'string' && Object.hasOwn(requestInputs, name);
  const known = name as RequestName;
  const answer = isKnown && requests[known];
  if (!answer) throw new Error(`There is no request named ${String(name)}.`);
  return answer(parse(requestInputs[known](), input, `input for ${known}`) as never);
}
